#pragma once

// One application of all the maps, reduced to runs of pixels. Rectangles, label images, isometries
// and wrapping differ only in the runs that they give, so one kernel serves them all.

#include "base/dispatch.hpp"
#include "pyfic/execution.hpp"
#include "pyfic/fractal_code.hpp"

namespace pyfic {

/// Samples are fixed-point, so their sums do not depend on the order of addition. With this unit a
/// sum of four stays below 2^24, which a float holds exactly.
inline constexpr std::int32_t kGreyUnit = 1 << 14;
inline constexpr std::int32_t kGreyWhite = 255 * kGreyUnit;

/// A rectangle of a range whose domain does not wrap. `target` indexes the picture; `source`
/// indexes the 2 x 2 sums, each row of which holds its even columns and then its odd ones.
struct Run {
  std::int32_t target;
  std::int32_t source;
  std::int32_t source_step;
  std::int32_t source_row_step;
  std::int32_t length;
  std::int32_t rows;
};

/// A map in the decoder's units: sample = gain * (sum of four) + bias, over its next `runs` runs.
struct RunMap {
  float gain;
  float bias;
  std::int32_t runs;
  std::int32_t pixels;
};

/// Consecutive maps that make one task for a thread.
struct MapBatch {
  std::vector<RunMap> maps;
  std::vector<Run> runs;
  /// Bit 2 * (row parity) + (column parity) is set if any run reads such sums.
  unsigned phases = 0;
};

/// The runs of a valid `code` on a grid `zoom` times its size.
std::vector<MapBatch> plan_collage(const FractalCode& code, int zoom, const Execution& execution);

/// sums[i] = the sum of columns 2i and 2i + 1 of both rows, for i below `count`. Returns the
/// largest change.
PYFIC_KERNEL(std::int32_t sum_quads(const std::int32_t* upper, const std::int32_t* lower, int count,
                                    std::int32_t* sums))

/// Writes the maps' ranges into `picture`, and returns the largest change of a sample.
PYFIC_KERNEL(std::int32_t apply_maps(const RunMap* maps, std::size_t count, const Run* runs,
                                     bool removes_mean, const std::int32_t* sums,
                                     std::int32_t* picture, std::ptrdiff_t width))

}  // namespace pyfic
