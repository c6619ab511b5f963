#pragma once

#include "base/dispatch.hpp"

namespace pyfic::indexed {

/// Ranges are compared in groups of this many. A group holds the first word of 8 samples of each
/// range, then the second word of each, and so on; so every lane of a vector sums for one range.
inline constexpr int kGroupSize = 16;

/// The most blocks that are compared together. As many may be read past the last.
inline constexpr int kMostTogether = 4;

/// Blocks first..last.
struct BlockRun {
  int first;
  int last;
};

// Finds the first few of blocks first..last among which a sum of absolute differences to some range
// of the group is below that range's limit, and writes their sums, kGroupSize for each block.
PYFIC_KERNEL(BlockRun find_closer(const std::uint64_t* group, const std::uint64_t* blocks,
                                  int first, int last, int words, const std::uint64_t* limits,
                                  std::uint64_t* sums))

}  // namespace pyfic::indexed
