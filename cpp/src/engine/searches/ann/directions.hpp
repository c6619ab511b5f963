#pragma once

// A block's key is its direction: its 4 x 4 lowest cosine coefficients over its norm, with the norm
// of all the others in place of the mean's. That brings no two blocks further apart. Norms and
// distances are per pixel, in grey levels.

#include "base/dispatch.hpp"
#include "base/isometry.hpp"

namespace pyfic::ann {

inline constexpr int kKeySide = 4;
inline constexpr int kKeyBytes = kKeySide * kKeySide;
inline constexpr int kKeyWords = kKeyBytes / 4;
/// A coordinate c is stored as 128 + round(kKeyUnit c). Two of those times two signed ones are
/// below (128 sqrt(2) + 111.8) 111.8, and so never saturate 16 bits.
inline constexpr int kKeyUnit = 111;

/// A domain is six words: its key, its measures, and its place, which is its number in the grid and
/// then, in kPoseBits, the isometry that gave it the standard pose.
inline constexpr int kDomainWords = kKeyWords + 2;
/// The lower half of the measures is this over the length of the rounded key.
inline constexpr float kLengthUnit = 1 << 22;
/// The upper half is the norm: a float's bits less kLeastNormBits, shifted down by kNormShift. So
/// the top byte grows by 8 as the norm doubles.
inline constexpr std::int32_t kLeastNormBits = (127 - 24) << 23;
inline constexpr int kNormShift = 12;

/// The cosines of frequencies 1 to 3 along one side, sample by sample. Each has a mean square of 1,
/// or is 0 if the keys lack its frequency.
struct Waves {
  const float* cosines;
  int length;
};

struct KeyRecipe {
  Waves down;
  Waves across;
  Symmetries symmetries;
  /// False if the key's frequencies are all that a block has.
  bool has_rest;
};

/// `count` domains, `pitch` samples apart along a plane. Their numbers in the grid start at
/// `number`.
struct DomainRun {
  const std::int16_t* samples;
  std::ptrdiff_t stride;
  int count;
  int pitch;
  std::uint32_t number;
  /// Between one domain's number and the next's, and likewise between their places in the output.
  int number_step;
};

/// Floats of `work` for each sample along a run, and samples to add to its length.
inline constexpr int kWorkRows = kKeySide + 1;
inline constexpr int kWorkSlack = 32;

PYFIC_KERNEL(void describe_run(const KeyRecipe& recipe, const DomainRun& run, float* work,
                               std::uint32_t* words))

}  // namespace pyfic::ann
