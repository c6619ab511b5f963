#pragma once

// Python's Pool and quantizers, which have checked their own fields, as the core's structs.

#include "bindings.hpp"
#include "pyfic/code.hpp"

namespace pyfic::bindings {

inline Pool pool_of(const py::handle& pool) {
  return {pool.attr("step").cast<int>(), pool.attr("wrap").cast<bool>(),
          pool.attr("isometries").cast<int>()};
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

}  // namespace pyfic::bindings
