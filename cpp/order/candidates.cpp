#include "order/candidates.hpp"

#include "support/hash.hpp"

namespace topevent {
namespace {

// These take a single walk, and suit a tree that shares little.
bool is_quick(const Ordering& ordering) {
  return ordering.name == "heavy" || ordering.name == "fanout" || ordering.name == "dfs";
}

Line shuffled_walk(const Graph& graph, std::uint64_t seed) {
  Random random(seed);
  std::vector<double> key(graph.size());
  for (double& each : key) each = random.unit();
  return depth_first_line(with_arguments_sorted(graph, key));
}

// No one recipe is best on all trees, so they take turns.
Order anneal(const Graph& graph, const Order& best, unsigned number, int sweeps, Job& job) {
  Annealing annealing{number % 4 != 1, 12, sweeps, number};
  Line start;
  if (number % 2 == 0) {
    start = line_of(best, graph);
    if (number % 4 == 0) annealing.temperature = 2;
  } else {
    start = forced(number == 1 ? depth_first_line(graph) : shuffled_walk(graph, number), graph);
  }
  return events_of(annealed(std::move(start), graph, annealing, job), graph);
}

}  // namespace

void CandidateSource::add(std::vector<Candidate>& known, std::uint64_t steps, Job& job) {
  std::vector<Candidate> found;
  if (++calls_ > 2) {
    found = annealed_orders(known[0].order, steps, job);
  } else {
    for (const Ordering& ordering : orderings()) {
      job.checkpoint();
      if (is_quick(ordering) == (calls_ == 1))
        found.push_back({ordering.name, ordering.run(graph_)});
    }
  }
  for (Candidate& candidate : found) {
    if (std::ranges::find(known, candidate.order, &Candidate::order) != known.end()) continue;
    candidate.prediction = predicted_size(candidate.order, graph_);
    known.push_back(std::move(candidate));
  }
}

// Annealing gets about as much time as a small diagram, and a fifth of that of a large one.
std::vector<Candidate> CandidateSource::annealed_orders(const Order& best, std::uint64_t steps,
                                                        Job& job) {
  constexpr std::uint64_t kFewestSweeps = 10;
  constexpr std::uint64_t kMostSweeps = 30;
  const std::uint64_t allowed = 5 * steps + 40 * std::min<std::uint64_t>(steps, 600000);
  const std::uint64_t per_sweep = graph_.size() * (graph_.argument_list.size() + 3 * graph_.size());
  const std::uint64_t affordable = (allowed - visits_) / per_sweep;
  if (affordable < kFewestSweeps) return {};
  const std::uint64_t sweeps = std::min(affordable, kMostSweeps);
  const std::size_t pairs = std::min<std::size_t>(affordable / sweeps, 4);
  visits_ += pairs * sweeps * per_sweep;

  std::vector<Candidate> found(2 * pairs);
  job.for_each(found.size(), job.threads(), [&](std::size_t i, unsigned) {
    const unsigned number = annealings_ + static_cast<unsigned>(i);
    found[i] = {"annealed", anneal(graph_, best, number, static_cast<int>(sweeps), job)};
  });
  annealings_ += static_cast<unsigned>(found.size());
  return found;
}

}  // namespace topevent
