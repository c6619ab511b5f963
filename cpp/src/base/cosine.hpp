#pragma once

// The cosine transform, DCT-II.

#include "base/standard.hpp"

namespace pyfic {

/// Sample `index` of a vector of the orthonormal basis.
inline double cosine_basis(int length, int frequency, int index) {
  return std::sqrt((frequency == 0 ? 1.0 : 2.0) / length) *
         std::cos(std::numbers::pi * frequency * (index + 0.5) / length);
}

/// Four times the transform of 4 x 4 cells, in place and to four digits, by butterflies.
inline void cosine_transform(std::array<float, 16>& cells) {
  for (const int stride : {1, 4}) {
    for (int line = 0; line < 4; ++line) {
      float* v = &cells[line * (5 - stride)];
      const float outer = v[0] + v[3 * stride];
      const float inner = v[stride] + v[2 * stride];
      const float wide = v[0] - v[3 * stride];
      const float narrow = v[stride] - v[2 * stride];
      v[0] = outer + inner;
      v[stride] = 1.3066F * wide + 0.5412F * narrow;
      v[2 * stride] = outer - inner;
      v[3 * stride] = 0.5412F * wide - 1.3066F * narrow;
    }
  }
}

}  // namespace pyfic
