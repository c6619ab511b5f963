#pragma once

// A node of a tree as the decoder meets it: its mean is known, its inside is not.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>

#include "codec/tree/leaf.hpp"

namespace pyfic::codec {

/// kY and kX name the cuts that halve those axes.
inline constexpr int kNoCut = 2;

/// The nearest block of known mean after a node along one axis: a later root, or an ancestor's
/// half.
struct Beyond {
  int mean;
  /// The mean of the node's own ancestor that touches it and has its size.
  int ancestor_mean;
  std::array<std::int16_t, 2> log;
};

/// One coded cut: the halves' means are the node's, less and plus `difference`.
struct Cut {
  int axis;
  int index;
  int difference;
};

struct Node {
  /// Relative to the root's corner.
  Block block;
  int mean;
  std::array<Beyond, 2> beyond;
  /// How many bits the parent's index has.
  int magnitude;
  /// How the node came about; see network.hpp.
  int path;

  [[nodiscard]] Node first_half(const Cut& cut) const {
    Node half = halved(cut, -cut.difference, 0);
    half.beyond[cut.axis] = {std::clamp(mean + cut.difference, 0, kMaxMean),
                             half.mean,
                             {static_cast<std::int16_t>(half.block.log[kY]),
                              static_cast<std::int16_t>(half.block.log[kX])}};
    return half;
  }

  /// `first_axis` is how the first half was cut.
  [[nodiscard]] Node second_half(const Cut& cut, int first_axis) const {
    Node half = halved(cut, cut.difference, 1 + first_axis);
    half.block.corner[cut.axis] += half.block.side(cut.axis);
    return half;
  }

 private:
  [[nodiscard]] Node halved(const Cut& cut, int change, int turn) const {
    Node half = *this;
    --half.block.log[cut.axis];
    half.mean = std::clamp(mean + change, 0, kMaxMean);
    half.magnitude = std::bit_width(static_cast<unsigned>(std::min(std::abs(cut.index), 255)));
    half.path = 1 + turn + 4 * cut.axis + (cut.index == 0 ? 8 : 0);
    return half;
  }
};

}  // namespace pyfic::codec
