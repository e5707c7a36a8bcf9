// Sums over all the sets of a family.
#include <optional>

#include "cutsets/family.hpp"

namespace topevent {
namespace {

// A count in one word, which nearly always does.
struct Word {
  struct Overflow : std::exception {};

  std::uint64_t value = 0;

  void add_product(Word a, Word b) {
    std::uint64_t product = 0;
    if (__builtin_mul_overflow(a.value, b.value, &product) ||
        __builtin_add_overflow(value, product, &value)) {
      throw Overflow();
    }
  }
};

Natural to_natural(Word word) { return Natural(word.value); }
Natural to_natural(const Natural& number) { return number; }

template <class Number>
struct Counts {
  std::size_t first = 0;  // the order of by_order[0]
  std::vector<Number> by_order;

  void add_product(const Counts& a, const Counts& b) {
    if (a.by_order.empty() || b.by_order.empty()) return;
    const std::size_t start = a.first + b.first;
    if (by_order.empty()) first = start;
    if (start < first) by_order.insert(by_order.begin(), std::exchange(first, start) - start, {});
    const std::size_t end = start - first + a.by_order.size() + b.by_order.size() - 1;
    by_order.resize(std::max(by_order.size(), end));
    for (std::size_t i = 0; i < a.by_order.size(); ++i) {
      for (std::size_t j = 0; j < b.by_order.size(); ++j) {
        by_order[start - first + i + j].add_product(a.by_order[i], b.by_order[j]);
      }
    }
  }
};

template <class Number>
std::map<std::size_t, Natural> count_with(const Family& family, Job& job) {
  MemoryMeter meter{job.memory_limit()};
  meter.take(family.nodes.size() * sizeof(Counts<Number>));
  Buffer<NodeId> last_use(meter, family.nodes.size(), 0);
  const auto used_by = [&](const Family::Node& node) {
    return std::array{node.without, node.with,
                      family.is_module(node) ? family.module(node) : kZero};
  };
  for (NodeId id = 2; id <= family.root; ++id) {
    for (const NodeId used : used_by(family.nodes[id])) last_use[used] = id;
  }

  const Counts<Number> member{1, {Number{1}}};
  std::vector<Counts<Number>> counts(family.nodes.size());
  counts[kOne] = {0, {Number{1}}};
  std::size_t work = 0;
  for (NodeId id = 2; id <= family.root; ++id) {
    const Family::Node& node = family.nodes[id];
    counts[id] = counts[node.without];
    counts[id].add_product(family.is_module(node) ? counts[family.module(node)] : member,
                           counts[node.with]);
    meter.take(counts[id].by_order.size() * sizeof(Number));
    if (work += counts[id].by_order.size(); work > 1 << 14) {
      job.checkpoint();
      work = 0;
    }
    for (const NodeId used : used_by(node)) {
      if (used <= kOne || last_use[used] != id) continue;
      meter.give_back(counts[used].by_order.size() * sizeof(Number));
      counts[used] = {};
    }
  }

  std::map<std::size_t, Natural> result;
  std::size_t order = counts[family.root].first;
  for (const Number& number : counts[family.root].by_order) {
    if (Natural count = to_natural(number); !count.limbs().empty()) result[order] = count;
    ++order;
  }
  return result;
}

}  // namespace

std::map<std::size_t, Natural> count_by_order(const Family& family, Job& job) {
  try {
    return count_with<Word>(family, job);
  } catch (const Word::Overflow&) {
    return count_with<Natural>(family, job);
  }
}

double sum_of_products(const Family& family, std::span<const double> values,
                       std::span<double> by_member, Job& job) {
  job.checkpoint();
  MemoryMeter meter{job.memory_limit()};
  Buffer<double> sum(meter, family.nodes.size(), 0);
  const auto factor = [&](const Family::Node& node) {
    return family.is_module(node) ? sum[family.module(node)] : values[node.member];
  };
  // A sum over very many sets may be infinite, and a set with a zero in it still adds nothing.
  const auto times = [](double a, double b) { return a == 0 || b == 0 ? 0 : a * b; };
  sum[kOne] = 1;
  for (NodeId id = 2; id <= family.root; ++id) {
    const Family::Node& node = family.nodes[id];
    sum[id] = sum[node.without] + times(factor(node), sum[node.with]);
  }
  if (by_member.empty()) return sum[family.root];

  std::fill(by_member.begin(), by_member.end(), 0);
  Buffer<double> above(meter, family.nodes.size(), 0);
  above[family.root] = 1;
  for (NodeId id = family.root; id > kOne; --id) {
    const Family::Node& node = family.nodes[id];
    above[node.without] += above[id];
    above[node.with] += times(above[id], factor(node));
    const double around = times(above[id], sum[node.with]);
    if (family.is_module(node)) {
      above[family.module(node)] += around;
    } else {
      by_member[node.member] += times(around, factor(node));
    }
  }
  return sum[family.root];
}

}  // namespace topevent
