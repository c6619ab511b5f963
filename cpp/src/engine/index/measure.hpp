#pragma once

#include <cstddef>
#include <cstdint>

#include "base/dispatch.hpp"
#include "engine/index/scales.hpp"

namespace pyfic::indexed {

/// All that an index keeps of a domain (Tong and Wong, III-B).
struct Leaf {
  /// Four times the offset of its first sample, plus the number of its plane.
  std::uint32_t position;
  /// The sum of its samples: the mean, without rounding.
  std::int32_t sum;
};
static_assert(sizeof(Leaf) == 8);

inline constexpr int kChunkSize = 8;

/// Samples that are loaded together: eight of a row, or four each of two rows in a narrow block.
struct Chunk {
  /// All ones for the samples that belong to the block.
  std::int16_t mask[kChunkSize];
  std::ptrdiff_t front;
  std::ptrdiff_t back;
};

/// One range and the planes that it is compared with, all in sums of four grey levels.
struct Probe {
  const std::int16_t* planes[4];
  const Chunk* chunks;
  int chunk_count;
  bool is_narrow;
  /// Chunk after chunk, and zero outside the masks.
  const std::int16_t* samples;
  double area;
  double sum;
  /// area * |r|^2, with r the samples less their mean.
  double spread;
};

/// The most leaves in one call: a bit each in a mask, and a whole number of vectors.
inline constexpr int kMeasuredAtOnce = 32;

struct Measures {
  alignas(64) double sums[kMeasuredAtOnce];
  double squares[kMeasuredAtOnce];
  double products[kMeasuredAtOnce];
  /// The least |r - s d|^2 over the scales s, in grey levels. Valid where the mask is set.
  double errors[kMeasuredAtOnce];
};

// Fills `measures`, and returns the mask of the leaves whose error is at most `limit`.
PYFIC_KERNEL(std::uint32_t measure_leaves(const Probe& probe, const Scales& scales,
                                          const Leaf* leaves, int count, double limit,
                                          Measures& measures))

}  // namespace pyfic::indexed
