// Memory that counts against a limit.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <type_traits>
#include <utility>

namespace topevent {

struct OutOfMemory : std::runtime_error {
  OutOfMemory() : std::runtime_error("the memory limit was reached") {}
};

// Belongs to one thread at a time.
struct MemoryMeter {
  std::size_t limit = 0;
  std::size_t used = 0;
  std::size_t peak = 0;

  void take(std::size_t bytes) {
    if (bytes > room()) throw OutOfMemory();
    used += bytes;
    peak = std::max(peak, used);
  }
  void give_back(std::size_t bytes) { used -= bytes; }
  [[nodiscard]] std::size_t room() const { return limit - std::min(limit, used); }
};

// Asks for huge pages under a large block: random access is otherwise bound by the TLB.
void prefer_huge_pages(void* block, std::size_t bytes);

// A vector of plain values, charged to a meter. It grows by realloc, which moves pages rather
// than bytes, and leaves new elements uninitialised.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  explicit Buffer(MemoryMeter& meter) : meter_(&meter) {}
  Buffer(MemoryMeter& meter, std::size_t size, T value) : Buffer(meter) { assign(size, value); }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  Buffer(Buffer&& other) noexcept : meter_(other.meter_) { swap(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() { release(); }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  T* data() { return data_; }
  [[nodiscard]] const T* data() const { return data_; }
  T& operator[](std::size_t i) { return data_[i]; }
  const T& operator[](std::size_t i) const { return data_[i]; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  [[nodiscard]] const T* begin() const { return data_; }
  [[nodiscard]] const T* end() const { return data_ + size_; }
  T& back() { return data_[size_ - 1]; }

  void push_back(T value) {
    reserve(size_ + 1);
    data_[size_++] = value;
  }
  void pop_back() { --size_; }
  void clear() { size_ = 0; }
  void resize(std::size_t size) {
    reserve(size);
    size_ = size;
  }
  void assign(std::size_t size, T value) {
    if (size > capacity_) release();
    resize(size);
    std::fill_n(data_, size, value);
  }
  void reserve(std::size_t size) {
    if (size > capacity_) [[unlikely]] {
      reallocate(std::max({size, capacity_ + capacity_ / 2, std::size_t{4}}));
    }
  }
  void shrink_to_fit() {
    if (size_ == 0) return release();
    reallocate(size_);
  }
  void release() {
    std::free(data_);
    meter_->give_back(capacity_ * sizeof(T));
    data_ = nullptr;
    size_ = capacity_ = 0;
  }

 private:
  void swap(Buffer& other) noexcept {
    std::swap(meter_, other.meter_);
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  [[gnu::noinline]] void reallocate(std::size_t capacity) {
    if (capacity > capacity_ && (capacity - capacity_) * sizeof(T) > meter_->room()) {
      throw OutOfMemory();
    }
    void* block = std::realloc(data_, capacity * sizeof(T));
    if (block == nullptr) throw OutOfMemory();
    prefer_huge_pages(block, capacity * sizeof(T));
    meter_->used = meter_->used - capacity_ * sizeof(T) + capacity * sizeof(T);
    meter_->peak = std::max(meter_->peak, meter_->used);
    data_ = static_cast<T*>(block);
    capacity_ = capacity;
  }

  MemoryMeter* meter_;
  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace topevent
