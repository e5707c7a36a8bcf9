// Top down, left to right, in the tree as drawn: a shared gate is developed where a depth-first
// walk first meets it, and an event counts at its highest place.
#include "order/orderings.hpp"

namespace topevent {

Order tdlr_order(const Graph& graph) {
  // Within a row, left to right is the order in which the walk meets the places.
  using Place = std::pair<std::size_t, std::size_t>;
  std::vector<Place> highest(graph.size(), {SIZE_MAX, 0});
  std::size_t meetings = 0;
  walk_depth_first(
      graph,
      [&](Vertex vertex, std::size_t row, bool) {
        highest[vertex] = std::min(highest[vertex], Place{row, meetings++});
      },
      [](Vertex) {});
  return sorted_by(dfs_order(graph), highest);
}

}  // namespace topevent
