#pragma once

// An index holds each domain in a standard pose. Of a range's variants, all but the one in that
// pose are then far from nearly every domain.

namespace pyfic {

inline constexpr int kPoseBits = 3;
inline constexpr int kPoses = 1 << kPoseBits;

/// Which changes of a block the quantizer and the pool allow.
struct Symmetries {
  bool negates = false;
  bool flips = false;
  bool transposes = false;
};

}  // namespace pyfic
