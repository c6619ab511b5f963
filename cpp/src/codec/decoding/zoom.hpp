#pragma once

#include <span>

#include "codec/syntax/leaf.hpp"

namespace pyfic::codec {

/// Doubles a plane that is 2^level times the coded size. Interpolation gives the octaves that the
/// plane has; each map gives the new one, which is the finest octave of its domain.
Plane zoom(const Plane& plane, std::span<const Leaf> leaves, int level);

}  // namespace pyfic::codec
