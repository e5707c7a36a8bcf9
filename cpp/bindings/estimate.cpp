// Estimating the probability of a tree that has no exact answer.
#include "estimate/estimate.hpp"

#include "bindings/bindings.hpp"

namespace topevent::bindings {
namespace {

py::tuple run_estimate(const Reduced& tree, const std::vector<double>& p,
                       const std::vector<double>& q, double precision, double seconds,
                       std::uint64_t seed, const Resources& resources) {
  const auto valid = [&](const std::vector<double>& values) {
    return values.size() == tree.event_count() &&
           std::ranges::all_of(values, [](double x) { return x >= 0 && x <= 1; });
  };
  require(valid(p) && valid(q), "there must be a probability for each event");
  require(precision > 0 && seconds > 0, "the precision and the time must be above 0");
  const Estimate found = run_released(resources, [&](Job& job) {
    return estimate(tree, p, q, {precision, seconds, seed}, job);
  });
  py::list events;
  for (const auto& [event, birnbaum, criticality] : found.events) {
    events.append(py::make_tuple(event, birnbaum.value, birnbaum.error, criticality.value,
                                 criticality.error));
  }
  return py::make_tuple(found.probability.value, found.probability.error, found.samples, found.hits,
                        found.trusted, events);
}

}  // namespace

void register_estimate(py::module_& module) {
  unpicklable<Reduced>(module, "Reduced")
      .def(py::init([](const Graph& graph, std::uint64_t max_steps, const Resources& resources) {
        return run_released(resources, [&](Job& job) { return Reduced(graph, max_steps, job); });
      }))
      .def("sampled_inputs",
           [](const Reduced& tree) {
             return tree.circuit().gates.empty() ? 0 : tree.circuit().input_count;
           })
      .def("estimate", &run_estimate);
}

}  // namespace topevent::bindings
