#pragma once

#include <cstdint>

#include "base/dispatch.hpp"

namespace pyfic::indexed {

inline constexpr int kMostBins = 16;
/// The quadtree ends in patches of this many domains each way, which are tested all at once.
inline constexpr int kPatchSide = 8;
inline constexpr int kPatchArea = kPatchSide * kPatchSide;

/// The histograms of a patch's domains, bin after bin.
struct alignas(64) Patch {
  std::uint8_t counts[kMostBins][kPatchArea];
};

/// A range's histogram under the two signs, each count in every byte of a word.
struct Wanted {
  std::uint32_t counts[2][kMostBins];
};

// For each of `count` ranges, writes a bit for each domain that includes it under either sign.
PYFIC_KERNEL(void find_including(const Patch& patch, const Wanted* histograms, const int* ranges,
                                 int count, std::uint64_t* domains))

}  // namespace pyfic::indexed
