// A natural number of any size, for counts of paths and cut sets.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace topevent {

class Natural {
 public:
  Natural() = default;
  explicit Natural(std::uint64_t value) {
    if (value != 0) limbs_.push_back(value);
  }

  // Least significant first, with no leading zero.
  [[nodiscard]] const std::vector<std::uint64_t>& limbs() const { return limbs_; }

  // *this += a * b
  void add_product(const Natural& a, const Natural& b) {
    if (a.limbs_.empty() || b.limbs_.empty()) return;
    limbs_.resize(std::max(limbs_.size(), a.limbs_.size() + b.limbs_.size()) + 1);
    for (std::size_t i = 0; i < a.limbs_.size(); ++i) {
      __uint128_t carry = 0;
      for (std::size_t j = 0; j < b.limbs_.size() || carry != 0; ++j) {
        if (j < b.limbs_.size()) carry += static_cast<__uint128_t>(a.limbs_[i]) * b.limbs_[j];
        carry += limbs_[i + j];
        limbs_[i + j] = static_cast<std::uint64_t>(carry);
        carry >>= 64;
      }
    }
    while (limbs_.back() == 0) limbs_.pop_back();
  }

 private:
  std::vector<std::uint64_t> limbs_;
};

}  // namespace topevent
