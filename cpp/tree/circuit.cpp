#include "tree/circuit.hpp"

#include <algorithm>

namespace topevent {
namespace {

Literal add_gate(Circuit& circuit, const Graph::Gate& gate, std::vector<Literal> arguments) {
  switch (gate.kind) {
    case Kind::kAnd:
      return circuit.add_and(std::move(arguments));
    case Kind::kOr:
      return circuit.add_or(std::move(arguments));
    case Kind::kNand:
      return circuit.add_and(std::move(arguments)) ^ 1;
    case Kind::kNor:
      return circuit.add_or(std::move(arguments)) ^ 1;
    case Kind::kImply:
      return circuit.add_or({arguments[0] ^ 1, arguments[1]});
    case Kind::kXor:
      return circuit.add({Op::kXor, 0, std::move(arguments)});
    case Kind::kIff: {
      // Each of the n - 1 links is a negated XOR.
      const Literal flip = arguments.size() % 2 == 0 ? 1 : 0;
      return circuit.add({Op::kXor, 0, std::move(arguments)}) ^ flip;
    }
    case Kind::kAtLeast:
      return circuit.add({Op::kAtLeast, gate.low, std::move(arguments)});
    case Kind::kCardinality: {
      const auto most = std::min(gate.high, static_cast<std::uint32_t>(arguments.size()));
      const Literal enough = circuit.add({Op::kAtLeast, gate.low, arguments});
      const Literal too_many = circuit.add({Op::kAtLeast, most + 1, std::move(arguments)});
      return circuit.add_and({enough, too_many ^ 1});
    }
    case Kind::kNot:
      return arguments[0] ^ 1;
    case Kind::kPass:
      return arguments[0];
    case Kind::kAlways:
      return kTrueLiteral;
    case Kind::kNever:
      break;
  }
  return kFalseLiteral;
}

constexpr std::uint8_t kPlain = 1;
constexpr std::uint8_t kNegated = 2;

// For each wire, whether the top reaches it under an even number of negations, an odd one, or both.
std::vector<std::uint8_t> polarities(const Circuit& circuit) {
  std::vector<std::uint8_t> reached(circuit.size());
  reached[wire_of(circuit.top)] = is_negated(circuit.top) ? kNegated : kPlain;
  for (Wire wire = circuit.size(); wire-- > circuit.first_gate();) {
    if (reached[wire] == 0) continue;
    const Gate& gate = circuit.gate(wire);
    const unsigned own = gate.op == Op::kXor ? kPlain | kNegated : reached[wire];
    const unsigned flipped = (own & kPlain) << 1 | (own & kNegated) >> 1;
    for (const Literal argument : gate.arguments) {
      reached[wire_of(argument)] |= is_negated(argument) ? flipped : own;
    }
  }
  return reached;
}

}  // namespace

Circuit to_circuit(const Graph& graph) {
  std::vector<Literal> image;
  return to_circuit(graph, image);
}

Circuit to_circuit(const Graph& graph, std::vector<Literal>& image) {
  Circuit circuit{graph.event_count, {}, kFalseLiteral};
  image.assign(graph.size(), kFalseLiteral);
  for (Vertex v = 0; v < graph.size(); ++v) {
    std::vector<Literal> arguments;
    arguments.reserve(graph.arguments(v).size());
    for (const Vertex argument : graph.arguments(v)) arguments.push_back(image[argument]);
    image[v] = graph.is_event(v) ? input_literal(v)
                                 : add_gate(circuit, graph.gate(v), std::move(arguments));
  }
  circuit.top = image[graph.top()];
  return circuit;
}

Graph outline(const Circuit& circuit) {
  const std::vector<std::uint8_t> reached = polarities(circuit);
  Graph graph;
  graph.event_count = circuit.input_count;
  for (Wire wire = circuit.first_gate(); wire < circuit.size(); ++wire) {
    const Gate& gate = circuit.gate(wire);
    Kind kind = gate.op == Op::kXor ? Kind::kXor : Kind::kAtLeast;
    if (gate.op == Op::kAnd) kind = reached[wire] == kNegated ? Kind::kOr : Kind::kAnd;
    graph.gates.push_back({kind, gate.k, 0});
    for (const Literal argument : gate.arguments) {
      if (wire_of(argument) != 0) graph.argument_list.push_back(wire_of(argument) - 1);
    }
    graph.offsets.push_back(static_cast<std::uint32_t>(graph.argument_list.size()));
  }
  return graph;
}

std::vector<std::uint32_t> count_uses(const Circuit& circuit) {
  std::vector<std::uint32_t> uses(circuit.size());
  uses[wire_of(circuit.top)] = 1;
  for (Wire wire = circuit.size(); wire-- > circuit.first_gate();) {
    if (uses[wire] == 0) continue;
    for (const Literal argument : circuit.gate(wire).arguments) ++uses[wire_of(argument)];
  }
  return uses;
}

bool is_true_at_rest(const Circuit& circuit) {
  std::vector<std::uint8_t> value(circuit.size());
  const auto is_true = [&](Literal literal) { return value[wire_of(literal)] != (literal & 1); };
  for (Wire wire = circuit.first_gate(); wire < circuit.size(); ++wire) {
    const Gate& gate = circuit.gate(wire);
    const auto count = static_cast<std::size_t>(std::ranges::count_if(gate.arguments, is_true));
    const std::size_t needed = gate.op == Op::kAnd ? gate.arguments.size() : gate.k;
    value[wire] = (gate.op == Op::kXor ? count % 2 == 1 : count >= needed) ? 1 : 0;
  }
  return is_true(circuit.top);
}

bool is_plainly_monotone(const Circuit& circuit) {
  const std::vector<std::uint8_t> reached = polarities(circuit);
  return std::none_of(reached.begin() + 1, reached.begin() + circuit.first_gate(),
                      [](std::uint8_t polarity) { return (polarity & kNegated) != 0; });
}

}  // namespace topevent
