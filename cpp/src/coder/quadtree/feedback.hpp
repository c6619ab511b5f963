#pragma once

// A map is fitted to the original, but the decoder applies it to its own picture, hands its error
// on to the ranges that copy it, and smooths the result. Decoding a plan shows all three.

#include "base/standard.hpp"
#include "pyfic/execution.hpp"
#include "pyfic/fractal_code.hpp"
#include "pyfic/image.hpp"

namespace pyfic::coder {

/// Decodes `code` roughly, and returns its squared error against `picture`. Moves `source` towards
/// the attractor, and `target` towards the collage that would decode with less error.
double feed_back(const FractalCode& code, GrayView picture, std::span<std::uint8_t> target,
                 std::span<std::uint8_t> source, const Execution& execution);

/// The rows of the maps under which a disturbance does not die away. None if the code converges,
/// from any start and at a fair pace.
std::vector<std::size_t> restless_maps(const FractalCode& code, const Execution& execution);

}  // namespace pyfic::coder
