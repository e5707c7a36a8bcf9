// Depth first, with each gate's arguments taken by weight: the number of leaves under them in the
// tree with every shared gate written out.
#include <cfloat>

#include "order/orderings.hpp"

namespace topevent {
namespace {

std::vector<double> weights(const Graph& graph, double sign) {
  std::vector<double> weight(graph.size());
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    double sum = graph.is_event(vertex) ? sign : 0;
    for (const Vertex argument : graph.arguments(vertex)) sum += weight[argument];
    weight[vertex] = std::clamp(sum, -DBL_MAX, DBL_MAX);
  }
  return weight;
}

}  // namespace

Order heavy_first_order(const Graph& graph) {
  return dfs_order(with_arguments_sorted(graph, weights(graph, -1)));
}

Order light_first_order(const Graph& graph) {
  return dfs_order(with_arguments_sorted(graph, weights(graph, 1)));
}

}  // namespace topevent
