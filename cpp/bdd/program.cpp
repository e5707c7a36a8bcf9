#include "bdd/program.hpp"

#include <algorithm>
#include <tuple>

#include "bdd/node_table.hpp"
#include "support/check.hpp"
#include "tree/vote.hpp"

namespace topevent {
namespace {

// A value of the program, and the levels of the inputs under it.
struct Term {
  Literal literal = kFalseLiteral;
  Level first = kTerminalLevel;
  Level last = 0;
  Level start = kTerminalLevel;  // as `first`, without the hubs
};

// Terms in a group: more makes fewer results, and longer walks.
constexpr std::size_t kRun = 4;
// An input with more uses is a hub. Above a term's other inputs, it makes no walk longer.
constexpr std::uint32_t kMostUses = 16;
// So many terms need no groups if no more than these lie over an average level.
constexpr std::size_t kManyTerms = 64;
constexpr std::uint64_t kMostOverlap = 4;

bool lie_in_a_row(const std::vector<Term>& terms, const Term& whole) {
  if (terms.size() < kManyTerms || whole.start > whole.last) return false;
  std::uint64_t levels = 0;
  for (const Term& term : terms) levels += term.last - std::min(term.start, term.last) + 1;
  return levels <= kMostOverlap * (whole.last - whole.start + 1);
}

Literal add_operation(Program& program, Literal condition, Literal then, Literal otherwise) {
  program.operations.push_back({condition, then, otherwise});
  return literal_of(program.first_result + static_cast<Wire>(program.operations.size()) - 1);
}

// An operation walks the higher operand down to where the lower begins, so terms are taken from
// the bottom up. Many are joined in small groups, which bounds the walks if they do overlap.
Literal add_chain(Program& program, Op op, std::vector<Literal> terms, std::size_t run) {
  while (terms.size() > 1) {
    std::size_t kept = 0;
    for (std::size_t first = 0; first < terms.size(); first += run) {
      Literal joined = terms[first];
      for (std::size_t i = first + 1; i < std::min(first + run, terms.size()); ++i) {
        joined = op == Op::kAnd ? add_operation(program, terms[i], joined, kFalseLiteral)
                                : add_operation(program, terms[i], joined ^ 1, joined);
      }
      terms[kept++] = joined;
    }
    terms.resize(kept);
  }
  return terms[0];
}

}  // namespace

Program::Program(const Circuit& circuit, const Order& order, MemoryMeter& meter,
                 std::vector<Literal>* results)
    : first_result(circuit.first_gate()), operations(meter) {
  TOPEVENT_ASSERT(is_order(order, circuit.input_count), "an order holds each input once");
  std::vector<Term> value(circuit.size());
  const std::vector<std::uint32_t> uses = count_uses(circuit);
  for (Level level = 0; level < order.size(); ++level) {
    const Wire wire = order[level] + 1;
    value[wire] = {literal_of(wire), level, level, uses[wire] > kMostUses ? kTerminalLevel : level};
  }
  const auto choose = [&](Literal f, Literal g, Literal h) {
    return add_operation(*this, f, g, h);
  };
  std::vector<Term> terms;
  for (Wire wire = circuit.first_gate(); wire < circuit.size(); ++wire) {
    const Gate& gate = circuit.gate(wire);
    Term& result = value[wire];
    terms.clear();
    for (const Literal argument : gate.arguments) {
      Term& term = terms.emplace_back(value[wire_of(argument)]);
      term.literal ^= argument & 1;
      result.first = std::min(result.first, term.first);
      result.last = std::max(result.last, term.last);
      result.start = std::min(result.start, term.start);
    }
    const bool in_a_row = lie_in_a_row(terms, result);
    if (in_a_row) {
      for (Term& term : terms) term.first = std::min(term.start, term.last);
    }
    std::sort(terms.begin(), terms.end(), [](const Term& a, const Term& b) {
      return std::tie(a.first, a.last, a.literal) > std::tie(b.first, b.last, b.literal);
    });
    std::vector<Literal> literals(terms.size());
    std::transform(terms.begin(), terms.end(), literals.begin(),
                   [](const Term& term) { return term.literal; });
    result.literal = gate.op == Op::kAtLeast ? add_vote(gate.k, literals, choose)
                                             : add_chain(*this, gate.op, std::move(literals),
                                                         in_a_row ? terms.size() : kRun);
  }
  top = value[wire_of(circuit.top)].literal ^ (circuit.top & 1);
  if (results == nullptr) return;
  results->resize(value.size());
  std::ranges::transform(value, results->begin(), &Term::literal);
}

}  // namespace topevent
