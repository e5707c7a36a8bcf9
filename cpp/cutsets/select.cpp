// Writing out a family's modules, and choosing among its sets.
#include <algorithm>
#include <map>

#include "cutsets/family.hpp"

namespace topevent {

Family expanded(const Family& family, Job& job) {
  // A task copies a node with `tail` after each of its sets, and the sets of `rest` beside them.
  struct Task {
    NodeId node;
    NodeId tail;
    NodeId rest;
    int stage;
    NodeId with;
  };
  struct Copy {
    NodeId tail;
    NodeId result;
  };
  MemoryMeter meter{job.memory_limit()};
  Buffer<Copy> latest(meter, family.nodes.size(), {kZero, kZero});
  Buffer<Task> tasks(meter, 1, {family.root, kOne, kZero, 0, kZero});
  Family out;
  out.member_count = family.member_count;
  NodeId& value = out.root;
  for (std::uint32_t work = 1; !tasks.empty(); ++work) {
    if (work % (1 << 18) == 0) job.checkpoint();
    Task& task = tasks.back();
    const Family::Node& node = family.nodes[task.node];
    const int stage = task.stage++;
    if (task.node <= kOne) {
      value = task.node == kOne ? task.tail : task.rest;
      tasks.pop_back();
    } else if (stage == 0 && task.rest == kZero && latest[task.node].tail == task.tail) {
      value = latest[task.node].result;
      tasks.pop_back();
    } else if (stage == 0) {
      tasks.push_back({node.with, task.tail, kZero, 0, kZero});
    } else if (stage == 1) {
      task.with = value;
      tasks.push_back({node.without, task.tail, task.rest, 0, kZero});
    } else if (stage == 2 && family.is_module(node)) {
      tasks.push_back({family.module(node), task.with, value, 0, kZero});
    } else {
      if (stage == 2) value = out.add({node.member, value, task.with}, meter);
      if (task.rest == kZero) latest[task.node] = {task.tail, value};
      tasks.pop_back();
    }
  }
  return out;
}

Extremes::Extremes(const Family& family, std::span<const std::int64_t> weights, MemoryMeter& meter)
    : least(meter, family.nodes.size(), kHuge), most(meter, family.nodes.size(), -kHuge) {
  least[kOne] = most[kOne] = 0;
  for (NodeId id = 2; id < family.nodes.size(); ++id) {
    const auto [member, without, with] = family.nodes[id];
    least[id] = std::min(least[without], least[with] + weights[member]);
    most[id] = std::min(std::max(most[without], most[with] + weights[member]), kHuge);
  }
}

// With real weights, hardly two paths leave the same budget. So a node remembers the whole range
// of budgets for which each of its answers holds.
Family within(const Family& family, std::span<const std::int64_t> weights, std::int64_t budget,
              Job& job) {
  struct Answer {
    std::int64_t from;
    std::int64_t until;  // the first budget that admits another set
    NodeId sets;
  };
  struct Task {
    std::int64_t budget;
    NodeId node;
    int stage;
    Answer without;
  };
  using Answers = std::map<std::int64_t, Answer>;  // by `until`
  constexpr std::size_t kBytesPerAnswer = 80;
  constexpr std::int64_t kHuge = Extremes::kHuge;

  MemoryMeter meter{job.memory_limit()};
  const Extremes extremes(family, weights, meter);
  meter.take(family.nodes.size() * sizeof(Answers));
  std::vector<Answers> known(family.nodes.size());
  Answer answer{};
  Buffer<Task> tasks(meter);
  // Sets `answer`, or adds the task that will.
  const auto ask = [&](NodeId id, std::int64_t left) {
    if (left < extremes.least[id]) {
      answer = {-kHuge, extremes.least[id], kZero};
    } else if (id == kOne) {
      answer = {0, kHuge, kOne};
    } else if (const auto found = known[id].upper_bound(left);
               found != known[id].end() && found->second.from <= left) {
      answer = found->second;
    } else {
      tasks.push_back({left, id, 0, {}});
    }
  };

  Family out;
  out.member_count = family.member_count;
  ask(family.root, budget);
  for (std::uint32_t work = 1; !tasks.empty(); ++work) {
    if (work % (1 << 16) == 0) job.checkpoint();
    Task& task = tasks.back();
    const Family::Node& node = family.nodes[task.node];
    const std::int64_t weight = weights[node.member];
    if (const int stage = task.stage++; stage == 0) {
      ask(node.without, task.budget);
    } else if (stage == 1) {
      task.without = answer;
      ask(node.with, task.budget - weight);
    } else {
      answer = {std::max(task.without.from, answer.from + weight),
                std::min(task.without.until, answer.until + weight),
                out.add({node.member, task.without.sets, answer.sets}, meter)};
      meter.take(kBytesPerAnswer);
      known[task.node].emplace(answer.until, answer);
      tasks.pop_back();
    }
  }
  out.root = answer.sets;
  return out;
}

}  // namespace topevent
