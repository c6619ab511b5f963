#pragma once

#include <span>

#include "codec/syntax/stream.hpp"

namespace pyfic::codec {

/// A range of values.
struct Extent {
  int low;
  int high;

  [[nodiscard]] int span() const { return high - low; }
};

struct Extents {
  /// Of all the visible samples but alpha's.
  Extent whole;
  /// The same without the reserved values.
  Extent valid;
  /// That without a few extreme samples, and any far value that marks missing data.
  Extent bulk;
};

Extents extents_of(const std::uint16_t* samples, const Layout& layout,
                   std::span<const int> reserved, bool keeps_hidden);

}  // namespace pyfic::codec
