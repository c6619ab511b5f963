#pragma once

// Pictures, targets and streams, between Python and the core.

#include <string>

#include "bindings.hpp"
#include "pyfic/codec.hpp"

namespace pyfic::bindings {

inline Target target_of(const std::string& name, double value) {
  if (name == "quality") return Quality{value};
  if (name == "psnr") return MinPsnr{value};
  if (name != "bytes") throw py::value_error("target must be 'quality', 'bytes' or 'psnr'");
  return MaxBytes{value > 0 ? static_cast<std::size_t>(std::min(value, 0x1p53)) : 0};
}

inline Layout layout_of(const py::array& samples) {
  if (samples.ndim() != 3) throw py::value_error("samples must have three dimensions");
  const auto side = [&](int axis) {
    return static_cast<int>(std::min<py::ssize_t>(samples.shape(axis), kMaxSide + 1));
  };
  return {side(0), side(1), side(2), 8 * static_cast<int>(samples.itemsize())};
}

inline py::tuple fields_of(const Layout& layout) {
  return py::make_tuple(layout.height, layout.width, layout.channels, layout.depth);
}

inline py::bytes to_bytes(std::span<const std::uint8_t> stream) {
  return {reinterpret_cast<const char*>(stream.data()), stream.size()};
}

}  // namespace pyfic::bindings
