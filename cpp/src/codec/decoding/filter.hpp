#pragma once

// The restoration filter. It adds to each pixel a weighted sum of differences from its neighbours,
// with weights that depend on the shape of the pixel's leaf.

#include "codec/decoding/taps.hpp"
#include "codec/syntax/step_table.hpp"

namespace pyfic::codec {

/// In units of 1/128.
using Taps = std::array<std::int8_t, kTapCount>;

struct Filter {
  FilterKind kind;
  std::array<Taps, kFilterClasses> taps;

  [[nodiscard]] int classes() const {
    return kind == FilterKind::kWide ? kTreeClasses : kFilterClasses;
  }
  [[nodiscard]] bool has_tap(int tap) const {
    return tap < kPlainTaps[static_cast<int>(kind)] || tap >= kOffsetCount;
  }
};

/// What the file's taps are coded against.
const Filter& usual_filter(FilterKind kind);

/// Clipped differences stay within half the quantizer step, which follows the shades. This holds it
/// for a plane whose samples stand for squares of side 2^cell_log, in a row for each row of shades.
struct Limits {
  Limits(const StepTable& steps, const Shades& shades, int cell_log);

  int row_log;
  Plane rows;
};

template <class Coder>
Filter code_filter(Coder& coder, Filter filter) {
  const Filter& all_usual = usual_filter(filter.kind);
  if (filter.kind != FilterKind::kWide &&
      coder.uniform(2, filter.taps == all_usual.taps ? 0 : 1) == 0)
    return all_usual;
  for (int index = 0; index < filter.classes(); ++index) {
    const Taps& usual = all_usual.taps[index];
    Taps& taps = filter.taps[index];
    enum : std::uint8_t { kUsual, kOff, kOwn };
    const int choice = coder.uniform(3, taps == usual ? kUsual : taps == Taps{} ? kOff : kOwn);
    if (choice != kOwn) {
      taps = choice == kUsual ? usual : Taps{};
      continue;
    }
    for (int tap = 0; tap < kTapCount; ++tap) {
      if (!filter.has_tap(tap)) continue;
      const int change = code_number(coder, kTapContext, taps[tap] - usual[tap]);
      taps[tap] = static_cast<std::int8_t>(std::clamp(usual[tap] + change, -127, 127));
    }
  }
  return filter;
}

/// `attractor` must have been extended.
Plane restore(const Plane& attractor, std::span<const Leaf> leaves, const Filter& filter,
              const Limits& limits);

/// Before the filter proper, a fixed one may run on the means of cells of 4 x 4 pixels. It reaches
/// far enough to turn the steps between large leaves, which show as blocks, into slopes.
///
/// Adds to each pixel of an extended plane what its cell gains, and extends the plane again.
void smooth_cells(Plane& plane, std::span<const Leaf> leaves, const StepTable& steps,
                  const Shades& shades);

}  // namespace pyfic::codec
