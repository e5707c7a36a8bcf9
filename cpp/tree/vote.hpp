// A vote as a ladder of counts, for the builder and for writing votes out.
#pragma once

#include <algorithm>
#include <vector>

#include "tree/circuit.hpp"

namespace topevent {

// At least k of the terms. add(term, one_fewer, enough) returns the literal for
// (term AND one_fewer) OR enough, where `enough` implies `one_fewer`.
template <class Add>
Literal add_vote(std::size_t k, const std::vector<Literal>& terms, Add add) {
  if (k > terms.size()) return kFalseLiteral;
  std::vector<Literal> at_least(k + 1, kFalseLiteral);  // of the terms taken so far
  at_least[0] = kTrueLiteral;
  for (std::size_t taken = 1; taken <= terms.size(); ++taken) {
    const std::size_t left = terms.size() - taken;
    for (std::size_t j = std::min(k, taken); j > 0 && j + left >= k; --j) {
      at_least[j] = add(terms[taken - 1], at_least[j - 1], at_least[j]);
    }
  }
  return at_least[k];
}

}  // namespace topevent
