// By the number of gates above an event on its longest path from the top; ties as dfs.
#include "order/orderings.hpp"

namespace topevent {

Order level_order(const Graph& graph) {
  std::vector<std::uint32_t> depth(graph.size());
  for (Vertex gate = graph.size(); gate-- > graph.event_count;) {
    for (const Vertex argument : graph.arguments(gate)) {
      depth[argument] = std::max(depth[argument], depth[gate] + 1);
    }
  }
  return sorted_by(dfs_order(graph), depth);
}

}  // namespace topevent
