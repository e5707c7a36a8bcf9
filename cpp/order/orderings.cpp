#include "order/orderings.hpp"

#include <array>

namespace topevent {

std::span<const Ordering> orderings() {
  static constexpr auto kOrderings = std::to_array<Ordering>({
      {"level", level_order},
      {"tdlr", tdlr_order},
      {"and", and_order},
      {"dfs", dfs_order},
      {"bfs", bfs_order},
      {"heavy", heavy_first_order},
      {"light", light_first_order},
      {"fanout", fanout_order},
      {"force", force_order},
      {"frontier", frontier_order},
  });
  return kOrderings;
}

Graph with_arguments_sorted(Graph graph, const std::vector<double>& key) {
  const auto list = graph.argument_list.begin();
  for (std::size_t g = 0; g < graph.gates.size(); ++g) {
    std::stable_sort(list + graph.offsets[g], list + graph.offsets[g + 1],
                     [&](Vertex a, Vertex b) { return key[a] < key[b]; });
  }
  return graph;
}

}  // namespace topevent
