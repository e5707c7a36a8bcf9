// Votes and XORs written out, for methods that know only AND.
#include <algorithm>

#include "tree/simplify.hpp"

namespace topevent {
namespace {

Literal add_parity(Circuit& out, const std::vector<Literal>& arguments) {
  Literal odd = kFalseLiteral;
  for (const Literal next : arguments) {
    odd = out.add_or({out.add_and({odd, next ^ 1}), out.add_and({odd ^ 1, next})});
  }
  return odd;
}

Literal add_vote(Circuit& out, std::size_t k, const std::vector<Literal>& arguments) {
  if (k > arguments.size()) return kFalseLiteral;
  std::vector<Literal> at_least(k + 1, kFalseLiteral);  // of the arguments taken so far
  at_least[0] = kTrueLiteral;
  for (std::size_t taken = 1; taken <= arguments.size(); ++taken) {
    const std::size_t left = arguments.size() - taken;
    for (std::size_t j = std::min(k, taken); j > 0 && j + left >= k; --j) {
      at_least[j] = out.add_or({out.add_and({arguments[taken - 1], at_least[j - 1]}), at_least[j]});
    }
  }
  return at_least[k];
}

}  // namespace

Circuit only_ands(Circuit circuit) {
  return rewrite(std::move(circuit), [](Wire, Gate gate, Circuit& out) {
    if (gate.op == Op::kXor) return add_parity(out, gate.arguments);
    if (gate.op == Op::kAtLeast) return add_vote(out, gate.k, gate.arguments);
    return out.add(std::move(gate));
  });
}

}  // namespace topevent
