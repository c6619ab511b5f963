#pragma once

// The restoration filter. It adds to each pixel a weighted sum of differences from its neighbours,
// with weights that depend on the shape of the pixel's leaf.

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "codec/decoding/taps.hpp"
#include "codec/syntax/contexts.hpp"
#include "codec/syntax/step_table.hpp"

namespace pyfic::codec {

/// In units of 1/128.
using Taps = std::array<std::int8_t, kTapCount>;
using Filter = std::array<Taps, kFilterClasses>;

/// What the file's taps are coded against.
extern const Filter kUsualFilter;

/// Clipped differences stay within half the quantizer step, which follows the shades. This holds it
/// for a plane whose samples stand for squares of side 2^cell_log, in a row for each row of shades.
class Limits {
 public:
  Limits(const StepTable& steps, const Shades& shades, int cell_log);

  [[nodiscard]] int row_log() const { return row_log_; }
  [[nodiscard]] const Plane& rows() const { return rows_; }
  [[nodiscard]] int at(int y, int x) const { return rows_.row(y >> row_log_)[x]; }

 private:
  int row_log_;
  Plane rows_;
};

template <class Coder>
Filter code_filter(Coder& coder, Filter filter) {
  for (int kind = 0; kind < kFilterClasses; ++kind) {
    const Taps& usual = kUsualFilter[kind];
    Taps& taps = filter[kind];
    enum : std::uint8_t { kUsual, kOff, kOwn };
    const int choice = coder.uniform(3, taps == usual ? kUsual : taps == Taps{} ? kOff : kOwn);
    if (choice != kOwn) {
      taps = choice == kUsual ? usual : Taps{};
      continue;
    }
    for (int tap = 0; tap < kTapCount; ++tap) {
      const int change = code_number(coder, kTapContext, taps[tap] - usual[tap]);
      taps[tap] = static_cast<std::int8_t>(std::clamp(usual[tap] + change, -127, 127));
    }
  }
  return filter;
}

/// `attractor` must have been extended.
Plane restore(const Plane& attractor, std::span<const Leaf> leaves, const Filter& filter,
              const Limits& limits);

}  // namespace pyfic::codec
