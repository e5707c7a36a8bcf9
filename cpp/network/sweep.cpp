#include "network/sweep.hpp"

namespace topevent {

void sweep_network(const Network& network, const Forest& forest, const Tape& tape,
                   const Kernel& kernel, const Samples& samples, const Results& results, Job& job) {
  const bool gradients =
      results.birnbaum != nullptr || results.if_failed != nullptr || results.if_working != nullptr;
  const bool wanted = gradients || results.probability != nullptr || results.reliability != nullptr;
  std::vector<double> p(forest.event_count);
  std::vector<double> q(forest.event_count);
  Results chances{};
  chances.failed = p.data();
  chances.working = q.data();
  for (std::size_t sample = 0; sample < samples.count; ++sample) {
    sweep(forest, tape, kernel, one_sample(samples, sample), chances, job);
    job.report(static_cast<double>(sample) / static_cast<double>(samples.count));
    const auto store = [&](double* rows, std::span<const double> values) {
      for (std::size_t row = 0; rows != nullptr && row < values.size(); ++row) {
        rows[row * samples.count + sample] = values[row];
      }
    };
    store(results.failed, p);
    store(results.working, q);
    if (!wanted) continue;
    const Network::Answer answer = network.evaluate(p, q, gradients, job);
    store(results.probability, {&answer.probability, 1});
    store(results.reliability, {&answer.reliability, 1});
    store(results.birnbaum, answer.birnbaum);
    store(results.if_failed, answer.if_failed);
    store(results.if_working, answer.if_working);
  }
}

}  // namespace topevent
