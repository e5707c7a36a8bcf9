// First appearance in a walk with a first-in, first-out queue.
#include "order/orderings.hpp"

namespace topevent {

Order bfs_order(const Graph& graph) {
  std::vector<bool> seen(graph.size());
  std::vector<Vertex> queue{graph.top()};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    for (const Vertex argument : graph.arguments(queue[next])) {
      if (!seen[argument]) queue.push_back(argument);
      seen[argument] = true;
    }
  }
  std::erase_if(queue, [&](Vertex vertex) { return !graph.is_event(vertex); });
  return queue;
}

}  // namespace topevent
