#pragma once

// The eye forgives errors in colour because the luma usually holds the detail. This finds where it
// does not: under a coloured light, and at small coloured marks.

#include "codec/syntax/plane.hpp"

namespace pyfic::codec {

/// By plane and then by root, how many times a squared error counts. Empty stands for all ones.
using Emphases = std::array<std::vector<float>, 4>;

/// `planes` start with the eye's luma and two chromas, which must be extended.
Emphases colour_emphases(std::span<const Plane> planes);

}  // namespace pyfic::codec
