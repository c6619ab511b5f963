#pragma once

// For kernel files only.

#include <xsimd/xsimd.hpp>

#include "codec/syntax/leaf.hpp"

namespace pyfic::codec::PYFIC_ISA {

/// Fills each leaf with value_of(leaf). Whatever lies to a leaf's right or below it comes later in
/// the stream, so it may be overrun, and most leaves take no loop at all.
template <class ValueOf>
void paint(const Leaf* leaves, std::size_t count, Sample* plane, std::ptrdiff_t stride,
           ValueOf value_of) {
  using Stroke = xsimd::make_sized_batch_t<Sample, 8>;
  for (const Leaf* leaf = leaves; leaf != leaves + count; ++leaf) {
    const Stroke run(static_cast<Sample>(value_of(*leaf)));
    const auto fill = [&](Sample* corner) {
      for (int y = 0; y < 4; ++y) run.store_unaligned(corner + y * stride);
    };
    Sample* corner = plane + leaf->y * stride + leaf->x;
    // At most 4 high and 8 wide, in one test.
    if (((leaf->log_height + 5) | (leaf->log_width + 4)) < 8) {
      fill(corner);
      continue;
    }
    const int height = 1 << leaf->log_height;
    const int width = 1 << leaf->log_width;
    for (int x = 0; x < width; x += 8)
      for (int y = 0; y < height; y += 4) fill(corner + y * stride + x);
  }
}

}  // namespace pyfic::codec::PYFIC_ISA
