#include "codec/effort.hpp"

#include <array>

namespace pyfic::codec {

Effort effort_of(int level) {
  // clang-format off
  static constexpr std::array<Effort, 9> kEfforts{{
      // radius, aspect, area, pool; margin, depth; filter; passes; again
      {{0, 1, 4, 0}, {0, 0}, 2000, 3, false},
      {{0, 1, 4, 0}, {0, 0}, 4000, 3, false},
      {{1, 1, 4, 0}, {0, 0}, 6000, 4, false},
      {{1, 1, 4, 0}, {0.15F, 1}, 8000, 4, false},
      {{1, 1, 4, 0}, {0.3F, 1}, 10000, 4, false},
      {{1, 1, 4, 0}, {0.4F, 1}, 20000, 6, true},
      {{3, 1, 4, 0}, {0.6F, 1}, 40000, 6, true},
      {{3, 2, 4, 0}, {0.8F, 2}, 100000, 8, true},
      {{7, 2, 4, 0}, {1.2F, 2}, 400000, 8, true},
  }};
  // clang-format on
  return kEfforts.at(level - 1);
}

}  // namespace pyfic::codec
