#pragma once

#include <cstdint>
#include <vector>

#include "codec/syntax/leaf.hpp"
#include "pyfic/execution.hpp"

namespace pyfic::codec {

/// Which target pixels to make along one axis. Pixel i has its centre at (i + 1/2) * pitch - origin
/// in the source, where pixel j covers j..j + 1.
struct Sampling {
  int first;
  int count;
  double pitch;
  int origin = 0;
};

/// For each target pixel, the weights of `taps` source pixels in a row.
struct Kernel {
  static constexpr int kWeightBits = 14;

  Kernel(const Sampling& sampling, int size);

  [[nodiscard]] const std::int16_t* at(int i) const {
    return &weights[static_cast<std::size_t>(i) * taps];
  }

  int taps;
  std::vector<int> firsts;
  std::vector<std::int16_t> weights;
};

/// Enlarges with Keys's six-point cubic and shrinks by area, in integers. Edges repeat.
Plane rescale(const Plane& source, const Sampling& down, const Sampling& across,
              const Execution& execution = {});

}  // namespace pyfic::codec
