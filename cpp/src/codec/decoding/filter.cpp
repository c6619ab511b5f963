#include "codec/decoding/filter.hpp"

namespace pyfic::codec {

const Filter& usual_filter(FilterKind kind) {
  static constexpr std::array<Taps, kFilterClasses> kTaps[] = {
      {
#include "codec/decoding/usual_taps.inc"
      },
#include "codec/decoding/usual_taps_3.inc"
  };
  static constexpr std::array<Filter, 3> kFilters{{{FilterKind::kWide, kTaps[0]},
                                                   {FilterKind::kLuma, kTaps[1]},
                                                   {FilterKind::kChroma, kTaps[2]}}};
  return kFilters[static_cast<int>(kind)];
}

Limits::Limits(const StepTable& steps, const Shades& shades, int cell_log)
    : row_log(kShadeLog - cell_log), rows(shades.rows(), shades.columns() << row_log) {
  rows.fill(1);
  for (int row = 0; row < shades.rows(); ++row) {
    for (int column = 0; column < shades.columns(); ++column) {
      const int step =
          steps.of_shade(shades.at(row, column))[shape_of({cell_log, cell_log})].of_node;
      std::fill_n(rows.row(row) + (column << row_log), 1 << row_log,
                  static_cast<Sample>(std::clamp(step >> (kMeanShift + 1), 1, kMaxSample)));
    }
  }
}

Plane restore(const Plane& attractor, std::span<const Leaf> leaves, const Filter& filter,
              const Limits& limits) {
  Plane restored(attractor.height(), attractor.width());
  PYFIC_DISPATCH(paint_classes)(leaves.data(), leaves.size(), restored.row(0), restored.stride());
  FilterJob job{attractor.row(0),     restored.row(0),
                restored.stride(),    restored.height(),
                restored.width(),     limits.rows.row(0),
                limits.rows.stride(), limits.row_log,
                filter.kind,          {}};
  for (int kind = 0; kind < kFilterClasses; ++kind)
    for (int tap = 0; tap < kTapCount; ++tap) job.taps[tap][kind] = filter.taps[kind][tap];
  PYFIC_DISPATCH(run_filter)(job);
  return restored;
}

}  // namespace pyfic::codec
