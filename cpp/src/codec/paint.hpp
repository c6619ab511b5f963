#pragma once

// For kernel files only.

#include <cstring>

#include "codec/tree/leaf.hpp"

namespace pyfic::PYFIC_ISA {

/// Fills each leaf with value_of(leaf). Whatever lies to a leaf's right comes later in the stream,
/// so whole vectors may be stored.
template <class ValueOf>
void paint(const codec::Leaf* leaves, std::size_t count, codec::Sample* plane,
           std::ptrdiff_t stride, ValueOf value_of) {
  constexpr int kRun = 16;
  for (const codec::Leaf* leaf = leaves; leaf != leaves + count; ++leaf) {
    codec::Sample run[kRun];
    const auto value = static_cast<codec::Sample>(value_of(*leaf));
    for (codec::Sample& sample : run) sample = value;
    codec::Sample* corner = plane + leaf->y * stride + leaf->x;
    const int height = 1 << leaf->log_height;
    const int width = 1 << leaf->log_width;
    for (int x = 0; x < width; x += kRun)
      for (int y = 0; y < height; ++y) std::memcpy(corner + y * stride + x, run, sizeof run);
  }
}

}  // namespace pyfic::PYFIC_ISA
