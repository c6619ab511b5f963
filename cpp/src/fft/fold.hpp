#pragma once

#include "base/rects.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

/// The block of value(y, x) wrapped round a plane of `size`, with what overlaps added up: in a
/// circular correlation the two are the same. The result lives in `storage`.
template <class Real, class Value>
View<const Real> fold(Shape block, Shape size, std::vector<Real>& storage, const Value& value) {
  const Shape folded{std::min(block.height, size.height), std::min(block.width, size.width)};
  storage.resize(folded.area());
  Real* target = storage.data();
  for (int y = 0; y < folded.height; ++y) {
    for (int x = 0; x < folded.width; ++x) *target++ = static_cast<Real>(value(y, x));
  }
  for (int y = 0; folded != block && y < folded.height; ++y) {
    for (int x = 0; x < folded.width; ++x) {
      double sum = 0;
      for (int i = y; i < block.height; i += size.height) {
        for (int j = x; j < block.width; j += size.width) sum += value(i, j);
      }
      storage[static_cast<std::size_t>(y) * folded.width + x] = static_cast<Real>(sum);
    }
  }
  return view_of(storage, folded);
}

}  // namespace pyfic
