#pragma once

#include "codec/syntax/stream.hpp"

namespace pyfic::codec {

/// A range of values.
struct Extent {
  int low;
  int high;

  [[nodiscard]] int span() const { return high - low; }
};

struct Extents {
  /// The values of all the visible samples, apart from alpha.
  Extent whole;
  /// The same without the reserved values.
  Extent valid;
  /// The valid values without a few extreme samples, and without far ones that mark missing data.
  Extent bulk;
};

Extents extents_of(const std::uint16_t* samples, const Layout& layout,
                   std::span<const int> reserved, bool keeps_hidden);

}  // namespace pyfic::codec
