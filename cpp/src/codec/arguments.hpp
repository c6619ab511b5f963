#pragma once

// Checks on a caller's arguments, which throw std::invalid_argument.

#include "base/require.hpp"
#include "pyfic/codec.hpp"

namespace pyfic::codec {

inline void check_layout(const Layout& layout) {
  require(layout.height >= 1 && layout.height <= kMaxSide, "height must be in 1..2^24");
  require(layout.width >= 1 && layout.width <= kMaxSide, "width must be in 1..2^24");
  require(layout.channels >= 1 && layout.channels <= 4, "channels must be in 1..4");
  require(layout.depth == 8 || layout.depth == 16, "depth must be 8 or 16");
}

inline void check_target(const Target& target) {
  if (const auto* quality = std::get_if<Quality>(&target))
    require(quality->value >= 0 && quality->value <= 100, "quality must be in 0..100");
  if (const auto* floor = std::get_if<MinPsnr>(&target))
    require(floor->value >= 0, "psnr must not be negative");
}

}  // namespace pyfic::codec
