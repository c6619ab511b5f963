#pragma once

// Where contrast hides errors from the eye, and the shades that follow from it.

#include "codec/syntax/shades.hpp"

namespace pyfic::codec {

/// The masking that gets the plain shade.
inline constexpr float kUsualMasking = 2;

/// For each cell of shades, in raster order, the octaves by which its luma hides errors. `luma`
/// must be extended.
std::vector<float> masking_of(const Plane& luma);

/// Shades that follow the masking, and are finer for cells with several uses. Either may be empty.
Shades shades_of(const Pair& size, std::span<const float> masking, std::span<const float> uses);

}  // namespace pyfic::codec
