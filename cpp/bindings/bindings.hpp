#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include "pyfic/execution.hpp"
#include "pyfic/image.hpp"

namespace pyfic::bindings {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style>;

template <class T>
View<const T> view_of(const Array<T>& array) {
  if (array.ndim() != 2) throw py::value_error("expected a two-dimensional array");
  return {array.data(), static_cast<int>(array.shape(0)), static_cast<int>(array.shape(1)),
          array.shape(1)};
}

template <class T>
Array<T> to_array(const std::vector<T>& values) {
  return Array<T>(static_cast<py::ssize_t>(values.size()), values.data());
}

inline std::span<const std::uint8_t> bytes_of(const Array<std::uint8_t>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

/// An Execution that checks for Ctrl-C and calls `progress` (which may be None) a few times a
/// second. `progress` must outlive it.
Execution python_execution(int threads, const py::object& progress);

/// Calls work(execution) with the GIL released.
template <class Work>
auto run(int threads, const py::object& progress, const Work& work) {
  const Execution execution = python_execution(threads, progress);
  const py::gil_scoped_release released;
  return work(execution);
}

}  // namespace pyfic::bindings
