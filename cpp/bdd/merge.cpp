#include "bdd/merge.hpp"

#include "bdd/store.hpp"

namespace topevent {

Forest merge_modules(const Forest& forest, bool all, MemoryMeter& meter, Job& job) {
  const std::size_t top = forest.modules.size() - 1;
  std::vector<bool> merged(forest.variable_count());
  for (std::size_t m = 0; m <= top; ++m) {
    const Bdd& bdd = forest.modules[m];
    meter.take(bdd.nodes.size() * sizeof(Node));
    merged[forest.event_count + m] =
        all || !bdd.monotone ||
        std::ranges::any_of(bdd.variables, [&](Variable variable) { return merged[variable]; });
  }
  Forest out = forest;
  if (!merged.back()) return out;

  std::vector<Variable> variables;
  std::vector<Level> level_of_variable(forest.variable_count());
  for (std::vector<Variable> stack{static_cast<Variable>(forest.event_count + top)};
       !stack.empty();) {
    const Variable variable = stack.back();
    stack.pop_back();
    if (merged[variable]) {
      const Bdd inner = std::exchange(out.modules[variable - forest.event_count], {});
      stack.insert(stack.end(), inner.variables.rbegin(), inner.variables.rend());
    } else {
      level_of_variable[variable] = static_cast<Level>(variables.size());
      variables.push_back(variable);
    }
  }

  // A task copies one module between two given terminals, and waits while an inner one does.
  struct Task {
    const Bdd* bdd;
    std::vector<NodeId> image;
  };
  Store store(meter, job);
  std::vector<Task> tasks{{&forest.modules[top], {kZero, kOne}}};
  NodeId root = kZero;
  for (std::uint32_t work = 1; !tasks.empty(); ++work) {
    if (work % (1 << 16) == 0) job.checkpoint();
    auto& [bdd, image] = tasks.back();
    if (image.size() == bdd->nodes.size()) {
      root = image[bdd->root];
      tasks.pop_back();
      if (!tasks.empty()) tasks.back().image.push_back(root);
      continue;
    }
    const Node& node = bdd->nodes[image.size()];
    const Variable variable = bdd->variables[node.level];
    if (merged[variable]) {
      tasks.push_back(
          {&forest.modules[variable - forest.event_count], {image[node.low], image[node.high]}});
    } else {
      image.push_back(
          store.decision(level_of_variable[variable], image[node.low], image[node.high]));
    }
  }
  out.modules[top] = store.extract(root);
  out.modules[top].variables = std::move(variables);
  meter.take(out.modules[top].nodes.size() * sizeof(Node));
  return out;
}

}  // namespace topevent
