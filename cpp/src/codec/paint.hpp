#pragma once

// For kernel files only.

#include <xsimd/xsimd.hpp>

#include "codec/tree/leaf.hpp"

namespace pyfic::PYFIC_ISA {

/// Fills each leaf with value_of(leaf). Whatever lies to a leaf's right or below it comes later in
/// the stream, so it may be overrun, and most leaves take no loop at all.
template <class ValueOf>
void paint(const codec::Leaf* leaves, std::size_t count, codec::Sample* plane,
           std::ptrdiff_t stride, ValueOf value_of) {
  using Run = xsimd::make_sized_batch_t<codec::Sample, 8>;
  for (const codec::Leaf* leaf = leaves; leaf != leaves + count; ++leaf) {
    const Run run(static_cast<codec::Sample>(value_of(*leaf)));
    const auto fill = [&](codec::Sample* corner) {
      for (int y = 0; y < 4; ++y) run.store_unaligned(corner + y * stride);
    };
    codec::Sample* corner = plane + leaf->y * stride + leaf->x;
    const int height = 1 << leaf->log_height;
    const int width = 1 << leaf->log_width;
    if ((height >> 3 | width >> 4) == 0) {
      fill(corner);
      continue;
    }
    const int columns_log = leaf->log_width > 3 ? leaf->log_width - 3 : 0;
    for (int patch = 0; patch < (height + 3) >> 2 << columns_log; ++patch)
      fill(corner + 4 * (patch >> columns_log) * stride + 8 * (patch & ((1 << columns_log) - 1)));
  }
}

}  // namespace pyfic::PYFIC_ISA
