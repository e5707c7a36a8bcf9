#include "cutsets/list.hpp"

#include <algorithm>
#include <cmath>

namespace topevent {

Cursor::Cursor(const Family& family, std::vector<std::int64_t> orders, std::size_t memory)
    : family_(family),
      orders_(std::move(orders)),
      meter_{memory},
      sizes_(family, std::vector<std::int64_t>(family.member_count, 1), meter_) {}

std::vector<Set> Cursor::next(std::size_t members, Job& job) {
  std::vector<Set> found;
  for (std::size_t work = 1, listed = 0; listed < members; ++work) {
    if (work % (1 << 14) == 0) job.checkpoint();
    if (branches_.empty()) {
      if (begun_ == orders_.size()) break;
      ++begun_;
      branches_.push_back({family_.root, 0});
    }
    NodeId id = branches_.back().node;
    taken_.resize(branches_.back().taken);
    branches_.pop_back();
    const auto can_fill = [&] {
      const std::int64_t left = orders_[begun_ - 1] - static_cast<std::int64_t>(taken_.size());
      return sizes_.least[id] <= left && left <= sizes_.most[id];
    };
    for (; id > kOne && can_fill(); id = family_.nodes[id].with) {
      branches_.push_back({family_.nodes[id].without, taken_.size()});
      taken_.push_back(family_.nodes[id].member);
    }
    if (id != kOne || !can_fill()) continue;
    std::ranges::sort(found.emplace_back(taken_));
    listed += taken_.size() + 1;
  }
  return found;
}

// Follows the best path from the best lead, and keeps each turn not taken as a new lead.
std::vector<Set> most_probable(const Family& family, std::span<const double> values,
                               std::size_t count, Job& job) {
  // Costs are logarithms, as products would underflow. Long doubles keep near ties apart.
  using Cost = long double;
  constexpr Cost kOfZero = 1e7;
  constexpr Cost kOfNoSet = 1e30;
  std::vector<Cost> cost(values.size());
  for (std::size_t m = 0; m < values.size(); ++m) {
    cost[m] = values[m] > 0 ? -std::log(Cost{values[m]}) : kOfZero;
  }
  MemoryMeter meter{job.memory_limit()};
  Buffer<Cost> best(meter, family.nodes.size(), kOfNoSet);
  best[kOne] = 0;
  for (NodeId id = 2; id < family.nodes.size(); ++id) {
    const auto [member, without, with] = family.nodes[id];
    best[id] = std::min(best[without], cost[member] + best[with]);
  }

  struct Link {
    std::size_t before;
    Member member;
  };
  struct Lead {
    Cost total;  // of its best set
    std::size_t link;
    NodeId node;
    bool takes;  // the node's member
  };
  const auto worse = [](const Lead& a, const Lead& b) {
    return std::tie(a.total, a.link, a.node) > std::tie(b.total, b.link, b.node);
  };
  Buffer<Link> links(meter, 1, {});
  Buffer<Lead> leads(meter);
  if (family.root != kZero) leads.push_back({best[family.root], 0, family.root, false});
  Cost bar = kOfNoSet / 2;  // Enough leads are no worse than this.
  std::vector<Set> found;
  while (found.size() < count && !leads.empty()) {
    if (found.size() % 256 == 0) job.checkpoint();
    if (const std::size_t wanted = count - found.size(); leads.size() / 2 > wanted) {
      std::nth_element(leads.begin(), leads.begin() + wanted - 1, leads.end(),
                       [&](const Lead& a, const Lead& b) { return worse(b, a); });
      leads.resize(wanted);
      bar = leads.back().total;
      std::make_heap(leads.begin(), leads.end(), worse);
    }
    std::pop_heap(leads.begin(), leads.end(), worse);
    auto [total, link, id, takes] = leads.back();
    leads.pop_back();
    while (id != kOne) {
      const auto [member, without, with] = family.nodes[id];
      if (!takes) {
        const Cost saving = best[without] - (cost[member] + best[with]);
        takes = saving >= 0;
        if (const Cost other = total + std::abs(saving); other < bar) {
          leads.push_back({other, link, takes ? without : id, !takes});
          std::push_heap(leads.begin(), leads.end(), worse);
        }
      }
      if (takes) {
        links.push_back({link, member});
        link = links.size() - 1;
      }
      id = std::exchange(takes, false) ? with : without;
    }
    Set& set = found.emplace_back();
    for (; link != 0; link = links[link].before) set.push_back(links[link].member);
    std::ranges::sort(set);
    meter.take(256 + 32 * set.size());  // with what Python makes of it
  }
  return found;
}

}  // namespace topevent
