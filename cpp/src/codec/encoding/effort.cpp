#include "codec/encoding/effort.hpp"

#include <array>

namespace pyfic::codec {

Effort effort_of(int level) {
  constexpr Doubt kTrust{.checks = false};
  constexpr Doubt kCheck{};
  // clang-format off
  static constexpr std::array<Effort, 9> kEfforts{{
      // radius, aspect, pool, chroma; margin, depth; drafts and their doubt; filter; passes
      {{0, 1, 0, 6},  kTrust,      0, kTrust,     1000,   2},
      {{0, 1, 0, 4},  kTrust,      0, kTrust,     4000,   3},
      {{0, 1, 0, 4},  kCheck,      0, kTrust,     4000,   3},
      {{1, 1, 0, 4},  kCheck,      0, kTrust,     6000,   4},
      {{1, 1, 0, 4},  {0.05F, 1},  0, kTrust,     8000,   4},
      {{1, 1, 0, 4},  {0.2F, 1},   1, kTrust,     20000,  6},
      {{3, 1, 0, 4},  {0.3F, 1},   2, kCheck,     40000,  6},
      {{7, 1, 0, 4},  {0.5F, 1},   2, {0.1F, 1},  60000,  8},
      {{7, 1, 4, 4},  {0.5F, 2},   3, {0.1F, 1},  100000, 8},
  }};
  // clang-format on
  Effort effort = kEfforts.at(level - 1);
  effort.tries_copies = level >= 3;
  effort.tries_palette = level >= 3;
  return effort;
}

}  // namespace pyfic::codec
