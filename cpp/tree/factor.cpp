// An AND of negated ANDs is a negated sum of products. Products that no other gate uses and that
// share a literal are gathered under it, the most frequent literal first.
#include <algorithm>
#include <map>

#include "tree/simplify.hpp"

namespace topevent {
namespace {

// Adds x AND (the sum of the products without x), and returns it.
Literal add_factored(Circuit& out, Literal x, const std::vector<Wire>& products) {
  std::vector<Literal> rests;
  for (const Wire product : products) {
    std::vector<Literal> rest = out.gate(product).arguments;
    std::erase(rest, x);
    rests.push_back(rest.empty() ? kTrueLiteral : out.add_and(std::move(rest)));
  }
  return out.add_and({x, out.add_or(std::move(rests))});
}

// `places` maps a literal to the arguments of the gate whose products hold it.
void factor(Gate& gate, const std::map<Literal, std::vector<std::size_t>>& places, Circuit& out) {
  std::vector<std::pair<Literal, const std::vector<std::size_t>*>> common;
  for (const auto& [literal, holders] : places) {
    if (holders.size() > 1) common.emplace_back(literal, &holders);
  }
  std::stable_sort(common.begin(), common.end(), [](const auto& a, const auto& b) {
    return a.second->size() > b.second->size();
  });
  std::vector<bool> taken(gate.arguments.size());
  for (const auto& [literal, holders] : common) {
    std::vector<std::size_t> group = *holders;
    std::erase_if(group, [&](std::size_t place) { return taken[place]; });
    if (group.size() < 2) continue;
    std::vector<Wire> products;
    for (const std::size_t place : group) {
      taken[place] = true;
      products.push_back(wire_of(std::exchange(gate.arguments[place], kTrueLiteral)));
    }
    gate.arguments[group.front()] = add_factored(out, literal, products) ^ 1;
  }
}

}  // namespace

Circuit factor_common_arguments(Circuit circuit) {
  const std::vector<std::uint32_t> uses = count_uses(circuit);
  std::vector<bool> single_use;  // by wire of the result
  return rewrite(std::move(circuit), [&](Wire wire, Gate gate, Circuit& out) {
    if (gate.op == Op::kAnd) {
      std::map<Literal, std::vector<std::size_t>> places;
      for (std::size_t place = 0; place < gate.arguments.size(); ++place) {
        const Wire product = wire_of(gate.arguments[place]);
        if (!is_negated(gate.arguments[place]) || !out.is_and(product) || !single_use[product]) {
          continue;
        }
        for (const Literal literal : out.gate(product).arguments) {
          std::vector<std::size_t>& holders = places[literal];
          if (holders.empty() || holders.back() != place) holders.push_back(place);
        }
      }
      factor(gate, places, out);
    }
    const Literal result = out.add(std::move(gate));
    single_use.resize(out.size());
    single_use[wire_of(result)] = uses[wire] == 1;
    return result;
  });
}

}  // namespace topevent
