#pragma once

// Half of all nodes have two or four pixels. For them the network gives way to a sum of five table
// rows, which takes half the time.

#include "codec/syntax/borders.hpp"

namespace pyfic::codec {

inline constexpr int kMostSmallAreaLog = 2;

/// A shape's rows: 12 each by the activity along y and along x, 17 by the path, 4 by the magnitude,
/// and 8 by the sizes of the leaves on the borders.
inline constexpr int kSmallRows = 53;
/// Whether to cut and which way, the four guesses of each axis, and its three weights.
inline constexpr int kSmallOutputs = 16;

/// For 1 x 2, 1 x 4, 2 x 1, 2 x 2 and 4 x 1. In units of 1/256.
alignas(16) extern const std::int16_t kSmallTables[5][kSmallRows][kSmallOutputs];

/// What matters of a small node, in few enough scalars to stay in registers.
struct SmallNode {
  BorderSums borders;
  int mean;
  int beyond_y;
  int beyond_x;
  int magnitude;
  int path;

  static SmallNode of(const Node& node, Borders& borders) {
    return {borders.before(node.block),
            node.mean,
            static_cast<int>(node.beyond_means[kY]),
            static_cast<int>(node.beyond_means[kX]),
            node.magnitude(),
            node.path};
  }
};

class SmallInference {
 public:
  PYFIC_INLINE void infer(const SmallNode& node, int log_height, int log_width, int step) {
    const auto left = describe(node.borders.left, log_height);
    const auto top = describe(node.borders.top, log_width);
    gradients_ = {{{left.slope, top.level - node.mean, node.beyond_y - node.mean},
                   {top.slope, left.level - node.mean, node.beyond_x - node.mean}}};
    const int half_step = step >> 1;
    const auto activity = [&](const std::array<int, 3>& along) {
      const int total = std::abs(along[0]) + std::abs(along[1]) + std::abs(along[2]);
      return std::min((logarithm(total + half_step) - logarithm(half_step)) >> 4, 11);
    };
    const int shape = 3 * log_height + log_width;
    const auto& table = kSmallTables[shape - (shape > 4 ? 2 : 1)];
    const int rows[] = {activity(gradients_[kY]), 12 + activity(gradients_[kX]), 24 + node.path,
                        41 + std::min(node.magnitude, 3),
                        45 + std::min((left.sizes + top.sizes) >> 2, 7)};
    for (int i = 0; i < kSmallOutputs; ++i) {
      outputs_[i] =
          static_cast<std::int16_t>(table[rows[0]][i] + table[rows[1]][i] + table[rows[2]][i] +
                                    table[rows[3]][i] + table[rows[4]][i]);
      // In terms that compilers vectorize on 16 bits.
      const auto quarters =
          static_cast<std::int16_t>(static_cast<std::int16_t>(outputs_[i] + 32) >> 6);
      guesses_[i] = std::min(std::max(quarters, std::int16_t{-kMaxGuess}), std::int16_t{kMaxGuess});
    }
  }

  [[nodiscard]] int guess(int question) const { return guesses_[question]; }
  [[nodiscard]] int index_guess(int axis, int question) const {
    return guess(2 + 4 * axis + question);
  }

  /// In units of 1/256.
  [[nodiscard]] std::int64_t prediction(int axis) const {
    std::int64_t sum = 0;
    for (int i = 0; i < 3; ++i)
      sum += std::int64_t{outputs_[10 + 3 * axis + i]} * gradients_[axis][i];
    return sum;
  }

 private:
  struct Border {
    int slope;
    int level;
    /// Four times the mean log area of its leaves.
    int sizes;
  };

  PYFIC_INLINE static Border describe(const Mark* sums, int log) {
    // Each word of a sum wraps by itself.
    const auto means = [&](int i) { return static_cast<std::uint32_t>(sums[i].means >> 32); };
    const auto whole = static_cast<int>(means(1 << log) - means(0));
    const auto half = static_cast<int>(means(1 << log >> 1) - means(0));
    const auto logs = static_cast<std::uint32_t>(sums[1 << log].traits - sums[0].traits);
    return {log == 0 ? 0 : 2 * (whole - 2 * half) >> log, whole >> log,
            static_cast<int>((logs & 0xFFFF) + (logs >> 16)) << (2 - log)};
  }

  /// As in the network.
  static int logarithm(int value) { return std::bit_cast<int>(static_cast<float>(value)) >> 18; }

  /// By axis: the slope beside the node, and the means before and beyond it less its own.
  std::array<std::array<int, 3>, 2> gradients_;
  alignas(16) std::array<std::int16_t, kSmallOutputs> outputs_;
  alignas(16) std::array<std::int16_t, kSmallOutputs> guesses_;
};

}  // namespace pyfic::codec
