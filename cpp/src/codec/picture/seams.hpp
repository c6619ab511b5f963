#pragma once

// Tiles are decoded alone, so the restoration filter stops at their borders. This spreads the small
// steps that it leaves there over a few pixels on each side.

#include <cstddef>

namespace pyfic::codec {

/// A seam reads and changes this many pixels on each side.
inline constexpr int kSeamReach = 4;

/// `first` is the first sample after the seam; `across` and `along` are strides, in samples.
/// Steps are trusted to be coding errors up to `limit`; results stay in `low`..`high`.
struct Seam {
  std::ptrdiff_t across;
  std::ptrdiff_t along;
  int length;
  int limit;
  int low;
  int high;
};

template <class Value>
void smooth_seam(Value* first, const Seam& seam) {
  const std::ptrdiff_t across = seam.across;
  for (int i = 0; i < seam.length; ++i) {
    Value* after = first + i * seam.along;
    Value* before = after - across;
    // The step, less what the slopes on both sides explain.
    const int twice_excess = 3 * (*after - *before) - (after[across] - before[-across]);
    const int size = twice_excess < 0 ? -twice_excess : twice_excess;
    const int trusted = size < 2 * seam.limit   ? size
                        : size < 4 * seam.limit ? 4 * seam.limit - size
                                                : 0;
    for (int k = 0; k < kSeamReach; ++k) {
      constexpr int kShares[kSeamReach] = {12, 7, 3, 1};  // Of 32.
      const int move = (trusted * kShares[k] + 32) >> 6;
      const int signed_move = twice_excess < 0 ? -move : move;
      const auto shift = [&](Value& value, int by) {
        const int moved = value + by;
        value = static_cast<Value>(moved < seam.low    ? seam.low
                                   : moved > seam.high ? seam.high
                                                       : moved);
      };
      shift(before[-k * across], signed_move);
      shift(after[k * across], -signed_move);
    }
  }
}

}  // namespace pyfic::codec
