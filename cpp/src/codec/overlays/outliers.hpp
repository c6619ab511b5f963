#pragma once

// Samples that are coded exactly, beside the planes: those outside the header's range of values,
// and those with its reserved value.

#include "codec/overlays/coverage.hpp"
#include "codec/syntax/stream.hpp"

namespace pyfic::codec {

/// The outliers of one colour channel of a tile.
struct Outliers {
  /// Opaque for an outlier and otherwise clear; empty if there are none.
  CoverageMask mask;
  Grid<std::uint16_t> values;

  void add(const Pair& size, int y, int x, int value);
};

template <class Coder>
void code_outliers(Coder& coder, const Pair& size, int depth, Outliers& outliers);

}  // namespace pyfic::codec
