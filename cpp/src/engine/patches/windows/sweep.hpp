#pragma once

// A sweep compares a tile of patches with a block of offsets, whose dx runs along a vector's lanes.
// A patch is cut into upright strips, and patches that overlap share their strips' sums.

#include "engine/patches/problem.hpp"

namespace pyfic::patches {

// A cell holds one or more samples of a column, so that one lane compares them all at once.

/// Two bytes, each in 16 bits, for sums of squares. Their weights are 1, 0 or -1.
using PairCell = std::uint32_t;
/// Two bytes, for sums of absolute differences that are carried and fit 16 bits. Their weights are
/// 1, 0 or -1.
using ShortCell = std::uint16_t;
/// Eight bytes, for other sums of absolute differences. Their weights are 255 or 0.
using WordCell = std::uint64_t;
// Any other cell is one float or double, whose weight is 1 or 0.

/// One cell of a strip, by its distance from the strip's corner.
template <class Cell>
struct Tap {
  std::ptrdiff_t in_image;
  std::ptrdiff_t in_source;
  /// For cells of bytes, their weights before any mask: 0 for the rows that are not the patch's.
  Cell weight;
};

/// How patches are cut. Without sharing, each is one strip.
struct Strips {
  int width;
  /// The pixels from one to the next.
  int pitch;
  /// How many make a patch, and how many lie between one patch's first and the next's.
  int per_patch;
  int per_step;
  /// True if sums are carried from one row of patches to the next, which adds the rows that enter
  /// and takes away those that leave. A cell then holds one of each.
  bool are_carried;
};

/// Patches' moments, by which a sum of squares becomes a centred metric. There is a plane of sums
/// for each channel, a plane of spreads as PatchView has them, and one of their inverse roots.
struct MomentPlanes {
  const double* corner;
  std::ptrdiff_t stride;
  std::ptrdiff_t plane_size;
};

/// Vectors of offsets go through the taps this many at a time.
inline constexpr int kSweptVectors = 4;

/// Or this many, one above the other, where they can share what they load.
inline constexpr int kStackedVectors = 6;

template <class Cell>
struct Sweep {
  const Problem* problem;
  Strips strips;
  /// The centre of the first patch's window, and the number of rows and columns of patches.
  Rect patches;
  Place guess;
  std::size_t first_patch;
  Rect offsets;
  /// The image's cells at the first patch, and the source's at that centre plus the first offset.
  /// `weights` is null without a mask.
  const Cell* values;
  const Cell* weights;
  const Cell* source;
  std::ptrdiff_t image_stride;
  std::ptrdiff_t source_stride;
  /// The `tap_count` cells of a whole strip, plane by plane, then the `carry_count` that a carry
  /// adds.
  const Tap<Cell>* taps;
  int tap_count;
  int carry_count;
  /// With stacked vectors, the rows of a plane's taps, whose weights are all 1. Otherwise 0.
  int stacked_rows;
  /// These start where `values` and `source` do. Their corners are null unless the plan uses
  /// moments.
  MomentPlanes image_moments;
  MomentPlanes source_moments;
  Shortlist* lists;
  std::ptrdiff_t list_stride;
  /// Null unless the block is the whole window, and sums are integers that are the distances.
  const TieOrder* ties;
  /// If the block is all that these patches get, each is written at once and `lists` is one list.
  bool is_whole_window;

  /// The offsets take this many vectors, a multiple of kSweptVectors, from these cells of `source`.
  int vectors;
  const std::ptrdiff_t* starts;
  /// Aligned room for as many vectors for each of `slots` strips, and for one patch.
  void* sums;
  int slots;
  /// Room for a block that is offered.
  double* distances;
};

PYFIC_KERNEL(template <class Cell> void run_sweep(const Sweep<Cell>& job))

}  // namespace pyfic::patches
