// Writing out a family's modules, and choosing among its sets.
#include <algorithm>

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

Family within(const Family& family, std::span<const std::int64_t> weights, std::int64_t budget,
              Job& job) {
  MemoryMeter meter{job.memory_limit()};
  const Extremes extremes(family, weights, meter);

  // From the root down, each node collects the budgets that reach it, in a linked list.
  struct Request {
    std::int64_t budget;
    std::size_t next;
    std::size_t asker;  // an index into `answers`
  };
  Buffer<Request> requests(meter, 1, {});
  Buffer<std::size_t> heads(meter, family.nodes.size(), 0);
  // Place 0 is for the root; then two for each node made. An answer from 2 on is such a place.
  Buffer<std::size_t> answers(meter, 2, kZero);
  Buffer<Member> members(meter, 1, 0);
  const auto ask = [&](NodeId id, std::int64_t left, std::size_t asker) {
    if (left < extremes.least[id]) return;
    if (id == kOne) answers[asker] = kOne;
    if (id <= kOne) return;
    requests.push_back({std::min(left, extremes.most[id]), heads[id], asker});
    heads[id] = requests.size() - 1;
  };
  ask(family.root, budget, 0);
  Buffer<Request> here(meter);
  for (NodeId id = family.root; id > kOne; --id) {
    here.clear();
    for (std::size_t r = heads[id]; r != 0; r = requests[r].next) here.push_back(requests[r]);
    if (id % 1024 == 0 || here.size() > 64) job.checkpoint();
    std::sort(here.begin(), here.end(),
              [](const auto& a, const auto& b) { return a.budget < b.budget; });
    const Family::Node& node = family.nodes[id];
    for (std::size_t r = 0; r < here.size(); ++r) {
      if (r == 0 || here[r].budget != here[r - 1].budget) {
        members.push_back(node.member);
        answers.push_back(kZero);
        answers.push_back(kZero);
        ask(node.without, here[r].budget, answers.size() - 2);
        ask(node.with, here[r].budget - weights[node.member], answers.size() - 1);
      }
      answers[here[r].asker] = answers.size() - 2;
    }
  }
  requests.release();

  Family out;
  out.member_count = family.member_count;
  const auto made = [&](std::size_t place) {
    return static_cast<NodeId>(answers[place] <= kOne ? answers[place] : answers[answers[place]]);
  };
  for (std::size_t place = answers.size() - 2; place > 0; place -= 2) {
    if (place % (1 << 20) == 0) job.checkpoint();
    answers[place] = out.add({members[place / 2], made(place), made(place + 1)}, meter);
  }
  out.root = made(0);
  return out;
}

}  // namespace topevent
