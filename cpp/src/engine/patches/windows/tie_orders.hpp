#pragma once

#include "base/memory.hpp"
#include "engine/patches/problem.hpp"

namespace pyfic::patches {

/// Makes the TieOrder of a window's sums as a sweep lays them out, and keeps it for the next tile.
/// All patches have one guess.
class TieOrders {
 public:
  const TieOrder& of(const Rect& offsets, const Problem& problem, int lanes) {
    if (offsets == offsets_) return order_;
    offsets_ = offsets;
    by_rank_.clear();
    for (int dy = offsets.y; dy < offsets.y + offsets.height; ++dy) {
      for (int dx = offsets.x; dx < offsets.x + offsets.width; ++dx) {
        if (problem.is_apart(problem.guess(0).y + dy, problem.guess(0).x + dx))
          by_rank_.push_back({0, dy, dx});
      }
    }
    std::ranges::sort(by_rank_, precedes);
    const int pitch = (offsets.width + lanes - 1) / lanes * lanes;
    const int count = offsets.height * pitch;
    ranks_.assign(count, kNoRank);
    keys_.assign(count + kBlockSlack, kNoRank);
    for (std::int32_t rank = 0; rank < std::ssize(by_rank_); ++rank)
      ranks_[(by_rank_[rank].dy - offsets.y) * pitch + by_rank_[rank].dx - offsets.x] = rank;
    order_ = {ranks_.data(), count, static_cast<int>(std::bit_width(by_rank_.size())),
              by_rank_.data(), keys_.data()};
    return order_;
  }

 private:
  Rect offsets_;
  TieOrder order_{};
  AlignedVector<std::int32_t> ranks_;
  AlignedVector<std::int32_t> keys_;
  std::vector<Hit> by_rank_;
};

}  // namespace pyfic::patches
