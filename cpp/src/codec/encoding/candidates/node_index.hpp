#pragma once

#include "codec/syntax/leaf.hpp"

namespace pyfic::codec {

/// Numbers every node that a tree of one root could hold: shape after shape, by height and then by
/// width, each in raster order. Shapes are padded to whole vectors.
class NodeIndex {
 public:
  static constexpr int kAlignment = 16;
  static constexpr int kMaxNodes = 127 * 127 + 50 * kAlignment;

  explicit NodeIndex(const Pair& root_log = {}) : root_log_width_(root_log[kX]) {
    int start = 0;
    for (int log_height = 0; log_height <= root_log[kY]; ++log_height) {
      for (int log_width = 0; log_width <= root_log[kX]; ++log_width) {
        starts_[log_height][log_width] = start;
        // Single pixels always take the same room, which no other shape ever writes to.
        const int count = 1 << (root_log[kY] - log_height + root_log[kX] - log_width);
        start += start == 0 ? kRootSide * kRootSide : std::max(count, kAlignment);
      }
    }
  }

  /// `block` is relative to the root.
  int operator()(const Block& block) const {
    const auto [log_height, log_width] = block.log;
    return starts_[log_height][log_width] +
           (block.corner[kY] >> log_height << (root_log_width_ - log_width)) +
           (block.corner[kX] >> log_width);
  }

 private:
  int root_log_width_;
  std::array<std::array<int, kMaxLog + 1>, kMaxLog + 1> starts_{};
};

}  // namespace pyfic::codec
