#include "bindings/bindings.hpp"
#include "search/attempt.hpp"
#include "support/memory.hpp"

namespace topevent::bindings {

py::object to_int(const Natural& number) {
  std::string bytes;
  for (const std::uint64_t limb : number.limbs()) {
    for (int shift = 0; shift < 64; shift += 8) bytes.push_back(static_cast<char>(limb >> shift));
  }
  return py::type::of(py::int_()).attr("from_bytes")(py::bytes(bytes), "little");
}

}  // namespace topevent::bindings

PYBIND11_MODULE(_core, module) {
  using namespace topevent::bindings;
  py::register_exception<topevent::OutOfMemory>(module, "OutOfMemory", PyExc_MemoryError);
  py::register_exception<topevent::OverBudget>(module, "OverBudget");
  unpicklable<Resources>(module, "Resources").def(py::init<unsigned, std::size_t, py::object>());
  module.attr("ASSERTIONS") = topevent::kAssertions;
  register_tree(module);
  register_diagram(module);
  register_bounds(module);
  register_cutsets(module);
  register_estimate(module);
  register_every_gate(module);
  register_sweep(module);
  register_text(module);
  register_plain(module);
  register_markov(module);
  register_walk(module);
}
