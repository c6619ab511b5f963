#pragma once

// Python's pools, quantizers and partitions, which have checked their own fields, as the core's
// structs.

#include <pybind11/stl.h>

#include "bindings.hpp"
#include "pyfic/fit.hpp"

namespace pyfic::bindings {

inline Pool pool_of(const py::handle& pool) {
  return {pool.attr("step").cast<int>(), pool.attr("wrap").cast<bool>(),
          pool.attr("isometries").cast<int>(), pool.attr("shrink").cast<int>(),
          pool.attr("radius").cast<std::optional<int>>()};
}

inline Quantizer quantizer_of(const py::handle& quantizer) {
  const int scale_bits = quantizer.attr("scale_bits").cast<int>();
  if (py::hasattr(quantizer, "mean_bits")) {
    return ScaleMean{scale_bits, quantizer.attr("mean_bits").cast<int>(),
                     quantizer.attr("signed").cast<bool>()};
  }
  return ScaleOffset{scale_bits, quantizer.attr("offset_bits").cast<int>(),
                     quantizer.attr("max_scale").cast<double>()};
}

/// The labels of a Regions stay the partition's own.
inline Partition partition_of(const py::handle& partition) {
  const auto number = [&](const char* name) { return partition.attr(name).cast<int>(); };
  if (py::hasattr(partition, "size")) return Uniform{number("size")};
  if (py::hasattr(partition, "count")) return Merged{number("count")};
  if (py::hasattr(partition, "tolerance"))
    return Quadtree{number("min_size"), number("max_size"),
                    partition.attr("tolerance").cast<double>()};
  const py::object labels = partition.attr("_labels");
  if (!py::isinstance<Array<std::int32_t>>(labels)) throw py::type_error("labels must be int32");
  return Regions{view_of(labels.cast<Array<std::int32_t>>())};
}

/// `search` is a name and a dictionary of options.
inline Search search_of(const py::tuple& search) {
  return {search[0].cast<std::string>(), search[1].cast<decltype(Search::options)>()};
}

}  // namespace pyfic::bindings
