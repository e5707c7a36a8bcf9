// First appearance in a depth-first walk.
#include "order/orderings.hpp"

namespace topevent {

Order dfs_order(const Graph& graph) {
  Order order;
  walk_depth_first(
      graph, [](Vertex, std::size_t, bool) {},
      [&](Vertex vertex) {
        if (graph.is_event(vertex)) order.push_back(vertex);
      });
  return order;
}

}  // namespace topevent
