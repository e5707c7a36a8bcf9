#include "sweep/careful.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace topevent {
namespace {

// Limbs of 64 bits. The narrow 192 bits after the point are nearly always enough, and far quicker;
// the wide 1152 err by less than the smallest double.
constexpr int kNarrow = 4;
constexpr int kWide = 19;
// An importance above this stands well clear of the narrow numbers' error.
constexpr double kClear = 0x1p-110;

// A number from 0 to 2. The last limb is the integer part; products are cut off, not rounded.
template <int kLimbs>
struct Fixed {
  std::array<std::uint64_t, kLimbs> limbs{};

  static Fixed from(double value) {
    value = value > 0 ? std::min(value, 1.0) : 0;  // A damaged law may give anything, NaN too.
    Fixed result;
    for (int i = kLimbs - 1; i >= 0; --i) {
      const double whole = std::floor(value);
      result.limbs[i] = static_cast<std::uint64_t>(whole);
      value = (value - whole) * 0x1p64;
    }
    return result;
  }

  void add_product(const Fixed& a, const Fixed& b) {
    std::array<std::uint64_t, std::size_t{2} * kLimbs> wide{};
    std::copy(limbs.begin(), limbs.end(), wide.begin() + kLimbs - 1);
    for (int i = 0; i < kLimbs; ++i) {
      if (a.limbs[i] == 0) continue;
      __uint128_t carry = 0;
      for (int j = 0; i + j < 2 * kLimbs; ++j) {
        if (j < kLimbs) carry += static_cast<__uint128_t>(a.limbs[i]) * b.limbs[j];
        carry += wide[i + j];
        wide[i + j] = static_cast<std::uint64_t>(carry);
        carry >>= 64;
      }
    }
    std::copy_n(wide.begin() + kLimbs - 1, kLimbs, limbs.begin());
  }

  [[nodiscard]] Fixed minus(const Fixed& smaller) const {
    Fixed result;
    __uint128_t borrow = 0;
    for (int i = 0; i < kLimbs; ++i) {
      const __uint128_t difference = static_cast<__uint128_t>(limbs[i]) - smaller.limbs[i] - borrow;
      result.limbs[i] = static_cast<std::uint64_t>(difference);
      borrow = difference >> 127;
    }
    return result;
  }

  [[nodiscard]] double difference(const Fixed& other) const {
    const bool negative = std::lexicographical_compare(limbs.rbegin(), limbs.rend(),
                                                       other.limbs.rbegin(), other.limbs.rend());
    const Fixed size = negative ? other.minus(*this) : minus(other);
    double result = 0;
    for (int i = 0; i < kLimbs; ++i) {
      result += std::ldexp(static_cast<double>(size.limbs[i]), 64 * (i + 1 - kLimbs));
    }
    return negative ? -result : result;
  }
};

template <int kLimbs>
std::vector<double> birnbaum_with(const Forest& forest, std::span<const double> p,
                                  std::span<const double> q, std::size_t memory, Job& job) {
  using Number = Fixed<kLimbs>;
  const Number one = Number::from(1);
  MemoryMeter meter{memory};
  Buffer<Number> failed(meter, forest.variable_count(), Number{});
  for (std::size_t event = 0; event < forest.event_count; ++event) {
    failed[event] =
        p[event] <= q[event] ? Number::from(p[event]) : one.minus(Number::from(q[event]));
  }

  // Each variable's effect on its own module; the chain rule then only multiplies.
  std::vector<double> effect(forest.variable_count());
  for (std::size_t m = 0; m < forest.modules.size(); ++m) {
    const Bdd& bdd = forest.modules[m];
    Buffer<Number> value(meter, bdd.nodes.size(), Number{});
    value[kOne] = one;
    for (NodeId id = 2; id < bdd.nodes.size(); ++id) {
      if (id % 4096 == 2) job.checkpoint();
      const Node& node = bdd.nodes[id];
      const Number& own = failed[bdd.variables[node.level]];
      value[id].add_product(own, value[node.high]);
      value[id].add_product(one.minus(own), value[node.low]);
    }
    failed[forest.event_count + m] = value[bdd.root];

    Buffer<Number> reach(meter, bdd.nodes.size(), Number{});
    reach[bdd.root] = one;
    Number with;
    Number without;
    for (NodeId id = bdd.root; id > kOne; --id) {
      if (id % 4096 == 0) job.checkpoint();
      const Node& node = bdd.nodes[id];
      const Variable variable = bdd.variables[node.level];
      reach[node.high].add_product(failed[variable], reach[id]);
      reach[node.low].add_product(one.minus(failed[variable]), reach[id]);
      with.add_product(reach[id], value[node.high]);
      without.add_product(reach[id], value[node.low]);
      if (bdd.nodes[id - 1].level == node.level) continue;
      effect[variable] = with.difference(without);
      with = without = Number{};
    }
  }

  effect.back() = 1;
  for (std::size_t m = forest.modules.size(); m-- > 0;) {
    for (const Variable variable : forest.modules[m].variables) {
      effect[variable] = effect[variable] * effect[forest.event_count + m] + 0.0;
    }
  }
  effect.resize(forest.event_count);
  return effect;
}

}  // namespace

std::size_t careful_bytes(const Forest& forest) {
  std::size_t nodes = 0;
  for (const Bdd& bdd : forest.modules) nodes = std::max(nodes, bdd.nodes.size());
  // A buffer holds at least four numbers.
  const auto buffer = [](std::size_t size) { return std::max<std::size_t>(size, 4); };
  return (buffer(forest.variable_count()) + 2 * buffer(nodes)) * sizeof(Fixed<kWide>);
}

std::vector<double> careful_birnbaum(const Forest& forest, std::span<const double> p,
                                     std::span<const double> q, std::size_t memory, Job& job) {
  std::vector<double> result = birnbaum_with<kNarrow>(forest, p, q, memory, job);
  const auto is_clear = [](double value) { return std::abs(value) > kClear; };
  if (std::any_of(result.begin(), result.end(), is_clear)) return result;
  return birnbaum_with<kWide>(forest, p, q, memory, job);
}

}  // namespace topevent
