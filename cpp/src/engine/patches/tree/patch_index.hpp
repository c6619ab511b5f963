#pragma once

#include "engine/patches/tree/box_tree.hpp"
#include "engine/patches/tree/byte_patch.hpp"

namespace pyfic::patches {

/// The source's candidates in a kd-tree of their keys. Equal candidates are one point, so that flat
/// and periodic pictures cost no more than others. Points are numbered leaf after leaf.
struct PatchIndex {
  static constexpr std::uint32_t kNoPoint = ~std::uint32_t{0};

  PatchIndex(const Problem& problem, const Execution& execution);

  /// The point of the candidate at a corner, or kNoPoint if there is none.
  [[nodiscard]] std::uint32_t point_at(Place corner) const {
    if (!holds(corners, corner.y, corner.x)) return kNoPoint;
    return points[static_cast<std::size_t>(corner.y) * corners.width + corner.x];
  }
  [[nodiscard]] std::size_t point_count() const { return starts.size() - 1; }
  /// A point's candidates, in raster order.
  [[nodiscard]] std::span<const Place> copies_of(std::uint32_t point) const {
    return {copies.data() + starts[point], starts[point + 1] - starts[point]};
  }

  /// The patch at a corner of image_shorts or source_shorts, whose rows are `stride` apart.
  [[nodiscard]] BytePatch byte_patch(const std::vector<std::int16_t>& shorts, std::ptrdiff_t stride,
                                     Place corner) const;

  Rect corners;
  Cutout<double> image;
  Cutout<double> source;
  /// For a quicker kSsd, if both pictures are of bytes: their samples as BytePatch has them.
  std::vector<std::int16_t> image_shorts;
  std::vector<std::int16_t> source_shorts;
  ByteLayout byte_layout;
  /// Each point as a BytePatch. Empty if source_shorts is.
  std::vector<BytePatch> byte_points;
  KeyMaker keys;
  /// The keys of the problem's patches, one after another.
  std::vector<float> patch_keys;
  KdCells<float> cells;
  BoxTree boxes;
  /// Every candidate, in raster order.
  std::vector<Place> candidates;
  std::vector<std::uint32_t> points;
  std::vector<std::uint32_t> starts;
  std::vector<Place> copies;

 private:
  void build(Shape shape, std::vector<float>& rows, const Execution& execution);
};

/// Offers those of some equally distant candidates, in raster order, that win their ties.
/// Returns how many of their rows were searched.
int offer_copies(const Problem& problem, Place patch, std::span<const Place> copies,
                 double distance, Shortlist& list);

}  // namespace pyfic::patches
