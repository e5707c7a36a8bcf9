// Depth first, with the arguments that most gates use taken first.
#include "order/orderings.hpp"

namespace topevent {

Order fanout_order(const Graph& graph) {
  std::vector<double> key(graph.size());
  for (const Vertex argument : graph.argument_list) key[argument] -= 1;
  return dfs_order(with_arguments_sorted(graph, key));
}

}  // namespace topevent
