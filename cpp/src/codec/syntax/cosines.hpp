#pragma once

// The integer cosine transforms of the format, and what a leaf's borders say about its terms.

#include "codec/syntax/network.hpp"

namespace pyfic::codec {

/// A leaf has terms for at most this many frequencies along each axis.
inline constexpr int kMostTerms = 32;
/// The borders predict the terms of this many.
inline constexpr int kPredictedTerms = 8;
inline constexpr int kTermSides = kMaxLog - kLeastMappedLog + 1;
/// Frequencies (u, v) have the place u * kTermStride + v. A row's spare end is a margin.
inline constexpr int kTermStride = kMostTerms + 8;

/// The basis of one side's length, in units of 2^-11 and two values to a word. Unused words are 0.
struct alignas(32) CosineBasis {
  /// Those of two neighbouring pixels.
  std::int32_t by_pixel[kRootSide / 2][kMostTerms];
  /// Those of two neighbouring frequencies, and of k and k + 2 for k = 0, 1, 4, 5, 8, ...
  std::int32_t by_frequency[kMostTerms / 2][kRootSide];
  std::int32_t by_parity[kRootSide / 2][kMostTerms / 2];
};

/// A leaf's terms, by place, in quarters of a sample.
struct Amplitudes {
  alignas(32) std::int16_t values[kMostTerms * kTermStride];
  /// All are zero from these frequencies on.
  int used[2];
};

/// The spectrum of a border of 2^log pixels, less the leaf's mean.
PYFIC_SLIM_KERNEL(void transform_border(const Mark* sums, int log, int mean,
                                        const CosineBasis& basis, std::int16_t* spectrum))
/// Rows of `detail` are `stride` apart, which is at least 8.
PYFIC_SLIM_KERNEL(void sum_cosines(const Amplitudes& amplitudes, int height, int width,
                                   const CosineBasis& down, const CosineBasis& across,
                                   Sample* detail, std::ptrdiff_t stride))

}  // namespace pyfic::codec
