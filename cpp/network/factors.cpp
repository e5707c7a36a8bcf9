#include "network/factors.hpp"

namespace topevent {

Factors::Factors(const Circuit& circuit)
    : wire_count(circuit.size()), holders(std::size_t{2} * wire_count) {
  const std::vector<std::uint32_t> uses = count_uses(circuit);
  for (Wire wire = 1; wire < wire_count; ++wire) {
    if (uses[wire] == 0) continue;
    holders[wire] = uses[wire] + 1;
    list.push_back({wire, circuit.is_gate(wire) ? wire : 0, false});
    if (!circuit.is_gate(wire)) continue;
    for (const Literal argument : circuit.gate(wire).arguments) {
      list.push_back({wire_of(argument), wire, is_negated(argument)});
    }
    holders[link(wire)] = static_cast<std::uint32_t>(circuit.gate(wire).arguments.size() + 1);
  }
}

Border border_of(const Factor& factor, const Factors& factors) {
  if (factor.gate == 0) return {{factor.wire, 1}};
  return {{factor.wire, 1}, {factors.link(factor.gate), 1}};
}

int join_borders(const Border& a, const Border& b, const Factors& factors, Border& out) {
  out.clear();
  int bits = 0;
  auto i = a.begin();
  auto j = b.begin();
  for (; i != a.end() && j != b.end(); ++bits) {
    if (i->index != j->index) {
      out.push_back(i->index < j->index ? *i++ : *j++);
      continue;
    }
    const Held both{i->index, i->count + j->count};
    ++i;
    ++j;
    if (both.count == factors.holders[both.index]) continue;
    out.push_back(both);
    if (factors.is_link(both.index)) ++bits;  // Two partial values make a third.
  }
  out.insert(out.end(), i, a.end());
  out.insert(out.end(), j, b.end());
  return bits + static_cast<int>((a.end() - i) + (b.end() - j));
}

}  // namespace topevent
