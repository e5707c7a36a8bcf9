// By the number of AND gates above an event on the path with fewest; ties as tdlr.
#include "order/orderings.hpp"

namespace topevent {

Order and_order(const Graph& graph) {
  std::vector<std::uint32_t> ands(graph.size(), UINT32_MAX);
  ands[graph.top()] = 0;
  for (Vertex vertex = graph.size(); vertex-- > graph.event_count;) {
    const Graph::Gate& gate = graph.gate(vertex);
    const bool vote = gate.kind == Kind::kAtLeast || gate.kind == Kind::kCardinality;
    const bool counts = gate.kind == Kind::kAnd || (vote && gate.low >= 2);
    for (const Vertex argument : graph.arguments(vertex)) {
      ands[argument] = std::min(ands[argument], ands[vertex] + (counts ? 1 : 0));
    }
  }
  return sorted_by(tdlr_order(graph), ands);
}

}  // namespace topevent
