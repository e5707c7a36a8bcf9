// What the files of the `_core` module share.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "support/job.hpp"
#include "support/natural.hpp"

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

py::object to_int(const Natural& number);

void register_tree(py::module_& module);
void register_diagram(py::module_& module);
void register_sweep(py::module_& module);

}  // namespace topevent::bindings
