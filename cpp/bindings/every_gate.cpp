// The probability of every gate of a tree.
#include "bdd/every_gate.hpp"

#include "bindings/bindings.hpp"

namespace topevent::bindings {
namespace {

using SampleRows = py::array_t<double, py::array::c_style | py::array::forcecast>;

SampleRows run_every_gate(const Graph& graph, const Order& order, const SampleRows& p,
                          const SampleRows& q, std::uint64_t max_steps,
                          const Resources& resources) {
  require(is_order(order, graph.event_count), "an order must hold each event once");
  const auto checked = [&](const SampleRows& rows) {
    require(rows.ndim() == 2 && rows.shape(0) == p.shape(0) && rows.shape(0) < (1 << 20) &&
                rows.shape(1) == graph.event_count && is_aligned(rows),
            "there must be a probability for each sample and event");
    std::vector<double> values(rows.data(), rows.data() + rows.size());
    require(are_probabilities(values), "a probability must be from 0 to 1");
    return values;
  };
  const std::vector<double> failed = checked(p);
  const std::vector<double> working = checked(q);
  require(max_steps < std::uint64_t{1} << 56, "the budget is too large");
  const py::ssize_t samples = p.shape(0);
  const std::vector<double> found = run_released(resources, [&](Job& job) {
    return every_gate(graph, order, samples, failed, working, max_steps, job);
  });
  return SampleRows({samples, static_cast<py::ssize_t>(graph.gates.size())}, found.data());
}

}  // namespace

void register_every_gate(py::module_& module) { module.def("every_gate", &run_every_gate); }

}  // namespace topevent::bindings
