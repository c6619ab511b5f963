#pragma once

#include <cstdint>

#include "base/dispatch.hpp"

namespace pyfic::indexed {

/// Ranges are compared in groups of this many. A group holds the first word of 8 samples of each
/// range, then the second word of each, and so on; so every lane of a vector sums for one range.
inline constexpr int kGroupSize = 16;

// Finds the first of `count` blocks whose sum of absolute differences to some range of the group is
// below that range's limit, and writes its sums. Returns `count` if there is none.
PYFIC_KERNEL(int find_closer(const std::uint64_t* group, const std::uint64_t* blocks, int count,
                             int words, const std::uint64_t* limits, std::uint64_t* sums))

}  // namespace pyfic::indexed
