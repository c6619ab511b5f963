#pragma once

// A node of a tree as the decoder meets it: its mean is known, its inside is not.

#include "codec/syntax/leaf.hpp"

namespace pyfic::codec {

/// kY and kX name the cuts that halve those axes.
inline constexpr int kNoCut = 2;

/// One coded cut: the halves' means are the node's, less and plus `difference`.
struct Cut {
  int axis;
  int index;
  int difference;

  [[nodiscard]] int first_mean(int mean) const {
    return std::clamp(mean - difference, 0, kMaxMean);
  }
  [[nodiscard]] int second_mean(int mean) const {
    return std::clamp(mean + difference, 0, kMaxMean);
  }
  /// The length of the index in bits, up to 8.
  [[nodiscard]] int magnitude() const {
    return static_cast<int>(std::bit_width(2U * std::min(std::abs(index), 255) + 1)) - 1;
  }
  /// The first half's path.
  [[nodiscard]] int path() const { return 1 + 4 * axis + (index == 0 ? 8 : 0); }
};

/// Two 16-bit values side by side, as kernels multiply them.
constexpr std::int32_t word_of(int low, int high) { return high * 65536 + (low & 0xFFFF); }

/// A trait is a small whole number that the network takes as an input, such as the log of a side.
/// Two share a word, each multiplied by 64.
constexpr std::int32_t trait_pair(int low, int high) { return 64 * (low + (high << 16)); }

/// Fields are as wide as the network's loads, since a load of narrower stores would stall.
struct Node {
  /// Relative to the root's corner.
  Block block;
  /// By axis, two means. The low word has that of the nearest known block after this node, which
  /// is a later root or an ancestor's second half. The high word has that of the block which lies
  /// before that one and contains this node.
  std::uint64_t beyond_means[2];
  /// By axis, a trait_pair() of the log height and log width of that later block.
  std::int32_t beyond_shapes[2];
  int mean;
  /// A trait_pair() of the magnitude of the cut that made this node, and of 1 in a chroma plane.
  std::int32_t origin;
  /// 0 for a root; otherwise which half this is, of what cut.
  int path;

  void set_beyond(int axis, int its_mean, const Pair& its_log) {
    beyond_means[axis] = static_cast<std::uint64_t>(its_mean) | static_cast<std::uint64_t>(mean)
                                                                    << 32;
    beyond_shapes[axis] = trait_pair(its_log[kY], its_log[kX]);
  }

  [[nodiscard]] int magnitude() const { return (origin & 0xFFFF) / 64; }

  /// Turns two copies of a node into its halves.
  static void split(const Cut& cut, Node& first, Node& second) {
    const int axis = cut.axis;
    const int log = first.block.log[axis] - 1;
    const int earlier_mean = cut.first_mean(first.mean);
    const int later_mean = cut.second_mean(first.mean);
    const Pair half_log{first.block.log[kY] - (1 - axis), first.block.log[kX] - axis};
    first.block.log[axis] = second.block.log[axis] = log;
    first.origin = second.origin = (first.origin & ~0xFFFF) + trait_pair(cut.magnitude(), 0);
    first.path = second.path = cut.path();
    first.mean = earlier_mean;
    first.set_beyond(axis, later_mean, half_log);
    second.mean = later_mean;
    second.block.corner[axis] += 1 << log;
  }

  /// What a second half's path gains once the first half's axis is known.
  static int path_after(int first_axis) { return 1 + first_axis; }
};

}  // namespace pyfic::codec
