#include "codec/encoding/effort.hpp"

namespace pyfic::codec {

Effort effort_of(int level) {
  constexpr Trials kTrust{.checks = false};
  constexpr Trials kCheck{};
  // clang-format off
  static constexpr std::array<Effort, 9> kEfforts{{
      // margins for cuts and terms, depth; drafts and their trials; filter; passes; lambda
      {kTrust,          0, kTrust, 1000,   2, 1},
      {kTrust,          0, kTrust, 4000,   3, 1},
      {kCheck,          0, kTrust, 4000,   3, 1},
      {{0, 0.5F, 0},    0, kTrust, 6000,   4, 1},
      {{0.05F, 1, 1},   0, kTrust, 8000,   4, 1},
      {{0.2F, 1, 1},    1, kTrust, 20000,  6, 1.06},
      {{0.4F, 1.5F, 1}, 2, kCheck, 40000,  6, 1.08},
      {{0.8F, 2, 2},    2, kCheck, 60000,  8, 1.1},
      {{1.6F, 3, 4},    3, kCheck, 100000, 8, 1.11},
  }};
  // clang-format on
  return kEfforts.at(level - 1);
}

Tools limited_to(int level, Tools tools) {
  if (level < 3) {
    tools.copies = tools.palettes = false;
    tools.least_term_area = 6;
  }
  tools.term_aspect = level >= 7 ? 4 : std::min(level - 1, 2);
  return tools;
}

}  // namespace pyfic::codec
