#pragma once

// The dynamic program. For every node that any tree of a root could hold, it finds the least cost
// of coding what lies inside, at typical prices for the symbols.

#include <array>
#include <span>
#include <vector>

#include "codec/plan/shape_costs.hpp"
#include "codec/plan/tradeoff.hpp"
#include "codec/search/candidate.hpp"

namespace pyfic::codec {

class Estimate {
 public:
  /// Shapes start on vector boundaries, with room for the kernel to overrun the smallest.
  static constexpr int kAlignment = 16;
  static constexpr int kMaxNodes = 127 * 127 + 50 * kAlignment;

  Estimate();

  void run(const Plane& plane, const Block& root, const Tradeoff& tradeoff,
           std::span<const Candidate> candidates = {});

  /// `block` is relative to the root. Shapes follow one another, each in raster order.
  [[nodiscard]] int node(const Block& block) const {
    const auto [log_height, log_width] = block.log;
    return starts_[log_height][log_width] +
           (block.corner[kY] >> log_height << (root_log_[kX] - log_width)) +
           (block.corner[kX] >> log_width);
  }
  [[nodiscard]] float sum(int node) const { return sums_[node]; }
  /// A flat leaf's squared error, over lambda.
  [[nodiscard]] float error(int node) const { return errors_[node]; }
  [[nodiscard]] float cost(int node) const { return costs_[node]; }

 private:
  [[nodiscard]] ShapeArrays arrays(int start);

  Pair root_log_{};
  std::array<std::array<int, kMaxLog + 1>, kMaxLog + 1> starts_{};
  std::vector<float> sums_;
  std::vector<float> errors_;
  std::vector<float> costs_;
};

}  // namespace pyfic::codec
