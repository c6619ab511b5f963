#pragma once

// The sieve stores a domain as its cosine coefficients without the mean, scaled to unit length and
// rounded to signed bytes. Its product with a range's unit vector is then close to their
// correlation.

#include "base/standard.hpp"

namespace pyfic {

/// The domains of a leaf are the lanes of its rows, and blocks are described as many at a time.
inline constexpr int kLeafLanes = 64;

/// A domain's coefficient c is stored as round(kDomainUnit c), and a range's as the unsigned
/// kRangeUnit + round(kRangeUnit c). A pair of the domain's has a norm below 127.8, so a sum of two
/// products is below (105 sqrt(2) + 105.8) 127.8 and never saturates 16 bits.
inline constexpr int kDomainUnit = 127;
inline constexpr int kRangeUnit = 105;
inline constexpr float kProductUnit = kDomainUnit * kRangeUnit;

/// After the last stage each product is divided by the length of the domain's rounded vector, which
/// leaves it on this scale. The factor fits 15 bits for lengths down to three quarters.
inline constexpr float kNormalizer = 24575;
inline constexpr float kCosineUnit = kProductUnit * kNormalizer / 65536;

/// A key is a unit vector's first coefficients and then the norm of the rest, which brings no two
/// vectors further apart. Each is stored as 128 + kDomainUnit c.
inline constexpr int kKeySize = 12;

/// Two bytes for each domain of a leaf, or for each of as many queries.
struct alignas(64) Row {
  std::int16_t lanes[kLeafLanes];
};

/// Coefficients are compared in stages, and a leaf is dropped after any that rules it out. Those
/// past the most stages count as rounded to zero.
inline constexpr int kStagePairs = 8;
inline constexpr int kStageSize = 2 * kStagePairs;
inline constexpr int kMostStages = 16;

/// One stage of a leaf.
struct Stage {
  Row pairs[kStagePairs];
  /// Cancels the kRangeUnit that is added to the ranges' coefficients.
  Row bias;
  /// The norms of all the later coefficients, rounded up. The last stage has instead kNormalizer
  /// over the rounded vectors' lengths.
  Row rest;
};

/// For each stage, the furthest that rounding moved a unit vector's coefficients up to its end. The
/// last stage's includes any after it.
using Roundings = std::array<float, kMostStages>;

/// A box round a leaf's keys, wider by the rounding of a query's. Each pair of bytes is doubled.
struct KeyBox {
  std::uint32_t low[kKeySize / 2];
  std::uint32_t high[kKeySize / 2];
  /// The least and the greatest norm of its blocks, as the upper 16 bits of floats, which are
  /// ordered as those are.
  std::int16_t weakest;
  std::int16_t strongest;
};

}  // namespace pyfic
