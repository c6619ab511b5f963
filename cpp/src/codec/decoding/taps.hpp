#pragma once

#include "base/dispatch.hpp"
#include "codec/syntax/leaf.hpp"

namespace pyfic::codec {

/// Each offset (y, x) stands for itself and its opposite. All have a tap on the plain differences,
/// and the first few another on the clipped ones, which smooths small steps but not edges.
inline constexpr int kOffsetCount = 12;
inline constexpr int kClippedCount = 6;
inline constexpr int kTapCount = kOffsetCount + kClippedCount;
inline constexpr int kOffsets[kOffsetCount][2] = {{0, 1}, {1, 0},  {1, 1}, {1, -1}, {0, 2}, {2, 0},
                                                  {1, 2}, {1, -2}, {2, 1}, {2, -1}, {0, 3}, {3, 0}};

/// Flat leaves by their sides, 1, 2 or more; then mapped leaves with a side up to 4, and the rest.
inline constexpr int kTreeClasses = 11;
/// Then, in a leaf with terms: the inside, the first and last rows, such columns, the corners, and
/// the inside if the leaf is small.
inline constexpr int kFilterClasses = kTreeClasses + 5;

/// That of versions 1 and 2 has every tap. Version 3 has only the clipped ones in chroma, and
/// otherwise also the plain ones of the same offsets.
enum class FilterKind : std::uint8_t { kWide, kLuma, kChroma };
inline constexpr int kPlainTaps[] = {kOffsetCount, kClippedCount, 0};

// Static, since kernels use it too.
static inline int filter_class(const Leaf& leaf) {
  // By tables, since branches would be unpredictable.
  static constexpr std::uint8_t kSides[kMaxLog + 1] = {0, 1, 2, 3, 3, 3, 3};
  static constexpr std::uint8_t kClasses[2][4][4] = {
      {{0, 1, 2, 2}, {3, 4, 5, 5}, {6, 7, 8, 8}, {6, 7, 8, 8}},
      {{9, 9, 9, 9}, {9, 9, 9, 9}, {9, 9, 9, 9}, {9, 9, 9, 10}}};
  if (leaf.mapping.has_terms) return kTreeClasses + (leaf.log_height + leaf.log_width < 8 ? 4 : 0);
  const bool is_mapped = leaf.mapping.source != Source::kFlat;
  return kClasses[static_cast<int>(is_mapped)][kSides[leaf.log_height]][kSides[leaf.log_width]];
}

struct FilterJob {
  const Sample* source;
  /// Holds each pixel's class, and receives the result.
  Sample* target;
  std::ptrdiff_t stride;
  int height;
  int width;
  /// A row of these serves 2^limit_log rows of pixels.
  const Sample* limits;
  std::ptrdiff_t limit_stride;
  int limit_log;
  FilterKind kind;
  /// By tap, then by class.
  alignas(16) std::int8_t taps[kTapCount][16];
};

/// The terms that the taps weigh, and last the error to remove, for some pixels of one class.
struct FilterSamples {
  static constexpr int kCapacity = 128;
  alignas(32) float terms[kTapCount + 1][kCapacity];
  bool is_used[kTapCount + 1];
};

/// Leaves must come in the order of the stream, since each overruns its place.
PYFIC_SLIM_KERNEL(void paint_classes(const Leaf* leaves, std::size_t count, Sample* plane,
                                     std::ptrdiff_t stride))
PYFIC_SLIM_KERNEL(void run_filter(const FilterJob& job))
/// One row of cells: their means, and adding `after` less `before` to their pixels.
PYFIC_SLIM_KERNEL(void average_cells(const Sample* pixels, std::ptrdiff_t stride, int count,
                                     Sample* means))
PYFIC_SLIM_KERNEL(void shift_cells(const Sample* before, const Sample* after, int count,
                                   Sample* pixels, std::ptrdiff_t stride))
/// Adds the products of every two terms to the lower triangle of `products`.
PYFIC_SLIM_KERNEL(void add_products(const FilterSamples& samples,
                                    double (*products)[kTapCount + 1]))

}  // namespace pyfic::codec
