// What the files of the `_core` module share.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "compile/compile.hpp"
#include "support/check.hpp"
#include "support/job.hpp"
#include "support/natural.hpp"
#include "sweep/tape.hpp"

namespace topevent::bindings {

namespace py = pybind11;

// What Python allows a call to use.
struct Resources {
  unsigned threads;
  std::size_t memory;
  py::object progress;  // None, or a function of the fraction done
};

// Runs work(job) without the GIL. The job takes it back now and then to hear Ctrl-C.
template <class Work>
auto run_released(const Resources& resources, Work work) {
  Job job(resources.threads, resources.memory, [&resources](double fraction) {
    const py::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (!resources.progress.is_none()) resources.progress(fraction);
  });
  const py::gil_scoped_release release;
  return work(job);
}

inline bool is_aligned(const py::array& array) {
  auto bits = reinterpret_cast<std::uintptr_t>(array.data());
  for (py::ssize_t axis = 0; axis < array.ndim(); ++axis) bits |= array.strides(axis);
  return array.size() == 0 || bits % sizeof(double) == 0;
}

// A class that refuses pickle: left to itself, pybind11 aborts under the protocols 0 and 1.
template <class Type, class... Bases>
py::class_<Type, Bases...> unpicklable(py::module_& module, const char* name) {
  return py::class_<Type, Bases...>(module, name).def("__reduce__", [name](py::handle) {
    throw py::type_error(std::string("cannot pickle a ") + name);
  });
}

// The tape of cut_set_unions().
struct Unions {
  Tape tape;
};

py::object to_int(const Natural& number);

py::dict describe(const CompileStats& stats, const Diagram& diagram);

inline bool are_probabilities(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return value >= 0 && value <= 1; });
}

void register_bounds(py::module_& module);
void register_tree(py::module_& module);
void register_diagram(py::module_& module);
void register_cutsets(py::module_& module);
void register_estimate(py::module_& module);
void register_every_gate(py::module_& module);
void register_sweep(py::module_& module);
void register_text(py::module_& module);
void register_plain(py::module_& module);
void register_markov(py::module_& module);
void register_walk(py::module_& module);

}  // namespace topevent::bindings
