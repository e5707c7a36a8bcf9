// Floats as Python's repr writes them, several times faster: most of the time of a large output.
#include <pybind11/numpy.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "bindings/bindings.hpp"

namespace topevent::bindings {
namespace {

py::str shortest(double value) {
  if (std::isnan(value)) return {"nan"};
  const double size = std::abs(value);
  const bool fixed = size == 0 || (size >= 1e-4 && size < 1e16);
  std::array<char, 32> text{};  // the longest takes 24
  char* const start = text.data();
  const auto format = fixed ? std::chars_format::fixed : std::chars_format::scientific;
  char* end = std::to_chars(start, start + text.size(), value, format).ptr;
  if (fixed && std::find(start, end, '.') == end) end = std::copy_n(".0", 2, end);
  return {start, static_cast<std::size_t>(end - start)};
}

py::list reprs(const py::array_t<double, py::array::c_style | py::array::forcecast>& values) {
  require(is_aligned(values), "the values must be aligned");
  const auto count = static_cast<std::size_t>(values.size());
  const double* const data = values.data();
  py::list texts(count);
  for (std::size_t i = 0; i < count; ++i) texts[i] = shortest(data[i]);
  return texts;
}

}  // namespace

void register_text(py::module_& module) { module.def("reprs", &reprs); }

}  // namespace topevent::bindings
