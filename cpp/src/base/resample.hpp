#pragma once

#include "base/standard.hpp"

namespace pyfic {

/// Calls add(index, share) for each cell of `length` that the interval from `begin`, which is not
/// negative, to `end` overlaps. The shares sum to the interval's length.
template <class Number, class Add>
void for_each_overlap(Number begin, Number end, Number length, const Add& add) {
  for (auto cell = static_cast<int>(begin / length); cell * length < end; ++cell) {
    const Number share = std::min(end, (cell + 1) * length) - std::max(begin, cell * length);
    add(cell, static_cast<double>(share));
  }
}

/// Which target pixels to make along one axis. Pixel i has its centre at (i + 1/2) * pitch - origin
/// in the source, where pixel j covers j..j + 1.
struct Sampling {
  int first;
  int count;
  double pitch;
  int origin = 0;
};

/// A resampling filter along one axis: for each target pixel, the weights of `taps` source pixels
/// in a row. Edges repeat. The codec's scaled pixels depend on every rounding here.
struct Resampler {
  static constexpr int kWeightBits = 14;
  /// A filter's weight at a distance, which is 0 from three pixels on.
  using Curve = double (*)(double distance);

  /// `size` is the source's. Interpolates with `curve`, stretched where that shrinks; or, without
  /// one, takes the average over each target pixel's area.
  Resampler(const Sampling& sampling, int size, Curve curve);

  [[nodiscard]] const std::int16_t* at(int i) const {
    return &weights[static_cast<std::size_t>(i) * taps];
  }

  int taps;
  std::vector<int> firsts;
  std::vector<std::int16_t> weights;
};

}  // namespace pyfic
