#pragma once

#include <cstdint>
#include <variant>

namespace pyfic {

/// A picture that someone else owns: row after row of pixels, each with its channels side by side.
/// Samples are taken at their values.
struct Pixels {
  std::variant<const std::uint8_t*, const std::uint16_t*, const std::int16_t*, const float*,
               const double*>
      data;
  int height = 0;
  int width = 0;
  int channels = 1;
};

}  // namespace pyfic
