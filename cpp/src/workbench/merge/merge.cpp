// Irregular partitions like those of Hartenstein and Saupe's section 5. Every cell starts as a
// region. In each round neighbours merge, outlines move, and regions look for better maps.

#include "pyfic/merge.hpp"

#include "base/parallel.hpp"
#include "base/require.hpp"
#include "workbench/geometry.hpp"
#include "workbench/merge/steps.hpp"
#include "workbench/validate.hpp"

namespace pyfic::merge {
namespace {

/// Smaller cells follow edges better, but their outlines take more bits than that gains. No script
/// fits these constants; they steer only the encoder, so any values give a valid code.
constexpr double kCellsPerRegion = 16;
/// Each round merges away this share of the regions.
constexpr double kRoundShare = 0.08;
/// A map's bits are priced as this many straight edges of outline.
constexpr double kEdgesPerMap = 16;
constexpr int kSettlingRounds = 4;
/// Fewer would not repay starting a thread.
constexpr std::size_t kCellsPerTask = 256;

class RegionGrower {
 public:
  RegionGrower(GrayView image, int side, const Pool& pool, const Quantizer& quantizer,
               const Execution& execution)
      : image_(image),
        side_(side),
        quantizer_(quantizer),
        grid_(image, side, pool, quantizer),
        labels_(grid_.size()) {
    std::iota(labels_.begin(), labels_.end(), 0);
    regroup(labels_.size(), {}, execution);
  }

  [[nodiscard]] int count() const { return static_cast<int>(regions_.size()); }

  /// Merges until `target` regions are left.
  void shrink(int target, const Execution& execution) {
    const double start = count();
    while (count() > target) {
      // A round takes time for each pixel, and for each region.
      const double done = (std::log(start / count()) / std::log(start / target) +
                           (start - count()) / (start - target)) /
                          2;
      const Execution round = execution.stage(done, done);
      const int most = std::clamp(static_cast<int>(kRoundShare * count()), 1, count() - target);
      Merges merges =
          merge_neighbours(grid_, regions_, find_borders(grid_, labels_), most, edge_price_, round);
      edge_price_ = merges.costliest / kEdgesPerMap;
      const std::size_t left = renumber(merges.leaders, regions_.size()).size();
      for (std::int32_t& label : labels_) label = merges.leaders[label];
      regroup(left, merges, round);
      settle(1, round);
    }
  }

  /// Fits the outlines to the maps and the maps to the outlines, in turn.
  void settle(int rounds, const Execution& execution) {
    for (int round = 0; round < rounds; ++round) {
      move_outlines(grid_, regions_, labels_, edge_price_, execution);
      regroup(regions_.size(), {}, execution);
    }
  }

  /// Adds each region's best map of the whole pool, which random trials seldom find.
  void search(const Execution& execution) {
    const std::vector<std::int32_t> labels = pixel_labels();
    const std::vector<Range> ranges = labelled_ranges(view_of(labels, shape_of(image_)));
    const SearchResult found = find_maps(image_, ranges, grid_.pool(), quantizer_, {}, execution);
    for (int region = 0; region < count(); ++region) {
      const Map& map = found.maps[region];
      regions_[region].consider(
          Candidate{static_cast<int>(map.isometry), map.domain_y, map.domain_x});
    }
  }

  [[nodiscard]] std::vector<std::int32_t> pixel_labels() const {
    return expand_cells(labels_, image_.height, image_.width, side_);
  }

 private:
  /// Makes the `count` regions that the labels now describe. Each tries the maps of those that it
  /// was made from, and some more. One that is as it was keeps what it knew.
  void regroup(std::size_t count, const Merges& merges, const Execution& execution) {
    std::vector<std::vector<int>> members(count);
    for (int cell = 0; cell < grid_.size(); ++cell) members[labels_[cell]].push_back(cell);
    std::vector<Region> old = std::exchange(regions_, {});
    std::vector<std::vector<Region*>> parents(count);
    for (std::size_t region = 0; region < old.size(); ++region) {
      if (merges.leaders.empty()) {
        parents[region].push_back(&old[region]);
      } else if (!merges.is_absorbed[region]) {
        parents[merges.leaders[region]].push_back(&old[region]);
      }
    }
    regions_.reserve(count);
    for (std::size_t index = 0; index < count; ++index) {
      if (!parents[index].empty() &&
          std::ranges::equal(parents[index][0]->cells(), members[index])) {
        regions_.push_back(std::move(*parents[index][0]));
        parents[index].clear();
      } else {
        regions_.emplace_back(grid_, std::move(members[index]));
      }
    }
    ++generation_;
    parallel_in_batches(count, std::max<std::size_t>(kCellsPerTask * count / labels_.size(), 1),
                        execution, [&](std::size_t index) {
                          for (const Region* parent : parents[index]) {
                            for (const Trial& trial : parent->trials())
                              regions_[index].consider(trial.placement);
                          }
                          regions_[index].explore((generation_ << 32) + index);
                        });
  }

  GrayView image_;
  int side_;
  Quantizer quantizer_;
  Cells grid_;
  /// Each cell's index into `regions_`.
  std::vector<std::int32_t> labels_;
  std::vector<Region> regions_;
  double edge_price_ = 0;
  std::uint64_t generation_ = 0;
};

}  // namespace
}  // namespace pyfic::merge

std::vector<std::int32_t> pyfic::merge_regions(GrayView image, int count, const Pool& pool,
                                               const Quantizer& quantizer,
                                               const Execution& execution) {
  const std::int64_t pixels = shape_of(image).area();
  require(image.data != nullptr && !is_empty(frame_of(image)) && pixels <= kMaxCodePixels,
          "image is empty or too large");
  require(count >= 1 && count <= pixels, "count must be from 1 to the image's " +
                                             std::to_string(pixels) + " pixels, not " +
                                             std::to_string(count));
  check_code_pool(pool);
  const double cell_area = static_cast<double>(pixels) / count / merge::kCellsPerRegion;
  const int side = std::max(1, static_cast<int>(std::sqrt(cell_area)));
  merge::RegionGrower grower(image, side, pool, quantizer, execution.stage(0, 0));
  // Exact searches wait until the regions are few, and large enough for their maps to last.
  if (grower.count() / 2 > count) {
    grower.shrink(2 * count, execution.stage(0, 0.8));
    grower.search(execution.stage(0.8, 0.86));
  }
  grower.shrink(count, execution.stage(0.86, 0.94));
  grower.search(execution.stage(0.94, 1));
  grower.settle(merge::kSettlingRounds, execution.stage(1, 1));
  std::vector<std::int32_t> labels = grower.pixel_labels();
  renumber(labels, count);
  return labels;
}
