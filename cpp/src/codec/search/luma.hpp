#pragma once

#include <array>
#include <cstdint>

#include "codec/search/range.hpp"

namespace pyfic::codec {

/// Fits the nodes of one chroma root to the decoded luma under them.
class LumaSearch {
 public:
  LumaSearch(const Plane& chroma, const Plane& luma, const Block& root);

  void improve(const Range& range, Match& best) const;

 private:
  struct Moments {
    std::int64_t luma = 0;
    std::int64_t luma_squared = 0;
    std::int64_t product = 0;
  };
  static constexpr int kCells = kRootSide >> kLeastMappedLog;

  Pair origin_;
  /// A summed-area table over cells of 4 x 4.
  std::array<std::array<Moments, kCells + 1>, kCells + 1> table_{};
};

}  // namespace pyfic::codec
