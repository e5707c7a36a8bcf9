// A fault tree in normal form: three kinds of gate, and negation on the edges.
//
// OR is a negated AND of negated arguments. Negations thus need no pushing, and every rule for AND
// serves OR as well.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "support/check.hpp"
#include "tree/graph.hpp"

namespace topevent {

// Twice a wire, plus one if negated. Wire 0 is constant; then come the inputs, then the gates.
using Literal = std::uint32_t;
using Wire = std::uint32_t;

constexpr Literal kFalseLiteral = 0;
constexpr Literal kTrueLiteral = 1;

constexpr Wire wire_of(Literal literal) { return literal >> 1; }
constexpr bool is_negated(Literal literal) { return (literal & 1) != 0; }
constexpr Literal literal_of(Wire wire) { return wire << 1; }
constexpr Literal input_literal(std::uint32_t input) { return literal_of(input + 1); }

enum class Op : std::uint8_t { kAnd, kAtLeast, kXor };

struct Gate {
  Op op = Op::kAnd;
  std::uint32_t k = 0;             // kAtLeast only
  std::vector<Literal> arguments;  // in a vote or XOR, a repeated argument counts each time
};

// A gate comes after its arguments.
struct Circuit {
  std::uint32_t input_count = 0;
  std::vector<Gate> gates;
  Literal top = kFalseLiteral;

  [[nodiscard]] Wire first_gate() const { return input_count + 1; }
  [[nodiscard]] Wire size() const { return first_gate() + static_cast<Wire>(gates.size()); }
  [[nodiscard]] bool is_gate(Wire wire) const { return wire >= first_gate(); }
  [[nodiscard]] bool is_and(Wire wire) const { return is_gate(wire) && gate(wire).op == Op::kAnd; }
  [[nodiscard]] const Gate& gate(Wire wire) const { return gates[wire - first_gate()]; }
  Gate& gate(Wire wire) { return gates[wire - first_gate()]; }

  Literal add(Gate gate) {
    TOPEVENT_ASSERT(
        std::ranges::all_of(gate.arguments, [this](Literal a) { return wire_of(a) < size(); }),
        "a gate comes after its arguments");
    gates.push_back(std::move(gate));
    return literal_of(size() - 1);
  }
  Literal add_and(std::vector<Literal> arguments) {
    return add({Op::kAnd, 0, std::move(arguments)});
  }
  Literal add_or(std::vector<Literal> arguments) {
    for (Literal& argument : arguments) argument ^= 1;
    return add_and(std::move(arguments)) ^ 1;
  }
};

Circuit to_circuit(const Graph& graph);
// `image` gets the literal of each vertex.
Circuit to_circuit(const Graph& graph, std::vector<Literal>& image);

// The shape of a circuit whose top is a gate, for the ordering heuristics. It is not the same
// function: negations and constants are left out.
Graph outline(const Circuit& circuit);

// How often each wire is an argument of a gate under the top; the top itself counts once.
std::vector<std::uint32_t> count_uses(const Circuit& circuit);

// The top's value with every input false.
bool is_true_at_rest(const Circuit& circuit);

// True if no input is under an odd number of negations or under an XOR.
bool is_plainly_monotone(const Circuit& circuit);

// Copies the gates under the top, bottom up. rule(wire, gate, out) gets each with its arguments
// already translated, adds what it likes to `out`, and returns the literal that stands for it.
template <class Rule>
Circuit rewrite(Circuit circuit, Rule rule) {
  const std::vector<std::uint32_t> uses = count_uses(circuit);
  Circuit out{circuit.input_count, {}, kFalseLiteral};
  out.gates.reserve(circuit.gates.size());
  std::vector<Literal> image(circuit.size());
  const auto translate = [&](Literal literal) { return image[wire_of(literal)] ^ (literal & 1); };
  for (Wire wire = 0; wire < circuit.size(); ++wire) {
    if (!circuit.is_gate(wire)) {
      image[wire] = literal_of(wire);
    } else if (uses[wire] > 0) {
      Gate& gate = circuit.gate(wire);
      for (Literal& argument : gate.arguments) argument = translate(argument);
      image[wire] = rule(wire, std::move(gate), out);
    }
  }
  out.top = translate(circuit.top);
  return out;
}

// Drops the gates that are not under the top.
inline Circuit prune(Circuit circuit) {
  return rewrite(std::move(circuit),
                 [](Wire, Gate gate, Circuit& out) { return out.add(std::move(gate)); });
}

}  // namespace topevent
