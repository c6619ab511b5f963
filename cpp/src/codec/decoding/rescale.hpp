#pragma once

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

/// Enlarges with Keys's six-point cubic and shrinks by area, in integers. Edges repeat.
Plane rescale(const Plane& source, const Sampling& down, const Sampling& across,
              const Execution& execution = {});

}  // namespace pyfic::codec
