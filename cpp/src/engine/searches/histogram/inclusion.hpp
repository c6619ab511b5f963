#pragma once

#include "base/dispatch.hpp"

namespace pyfic::indexed {

inline constexpr int kMostBins = 16;
/// The quadtree ends in buckets of this many domains each way, which are tested all at once.
inline constexpr int kBucketSide = 8;
inline constexpr int kBucketArea = kBucketSide * kBucketSide;

/// The histograms of a bucket's domains, bin after bin.
struct alignas(64) Bucket {
  std::uint8_t counts[kMostBins][kBucketArea];
};

/// A range's histogram under the two signs, each count in every byte of a word.
struct RangeCounts {
  std::uint32_t counts[2][kMostBins];
};

// For each of `count` ranges, writes a bit for each domain that includes it under either sign.
PYFIC_KERNEL(void find_including(const Bucket& bucket, const RangeCounts* histograms,
                                 const int* ranges, int count, std::uint64_t* domains))

}  // namespace pyfic::indexed
