#pragma once

// A priority search of a kd-tree, which leaves out the cells beyond d / (1 + epsilon). As in He and
// Sun, "Computing Nearest-Neighbor Fields via Propagation-Assisted KD-Trees", each patch starts
// from its neighbours' answers, so d is small from the first.

#include "base/parallel.hpp"
#include "engine/patches/tree/patch_index.hpp"

namespace pyfic::patches {

/// However large epsilon is, this many of the nearest points of so many leaves are tried.
inline constexpr int kLikelyLeaves = 2;
inline constexpr int kLikelyPoints = 3;
/// A search that needs more leaves than this goes on through their boxes.
inline constexpr int kNearestLeaves = 3;

/// One worker's queries.
class TreeQueries {
 public:
  TreeQueries(const Problem& problem, const PatchIndex& index)
      : problem_(problem),
        index_(index),
        shrink_(1 / ((1 + problem.search.epsilon) * (1 + problem.search.epsilon))),
        patch_(problem.search.metric, problem.shape, problem.image.channels),
        workspace_(index.cells),
        last_queries_(index.point_count()) {}

  /// `tile` counts rows and columns of patches.
  void search(const Rect& tile, Worker& worker) {
    const std::size_t width = problem_.grid.width;
    for (int y = 0; y < tile.height; ++y) {
      for (int x = 0; x < tile.width; ++x) {
        const std::size_t patch = (tile.y + y) * width + tile.x + x;
        begin(patch);
        if (is_flat()) {
          offer_all(index_.candidates, 1);
        } else {
          if (x > 0) follow(patch - 1);
          if (y > 0) follow(patch - width);
          try_point(index_.point_at(place_));
          descend(&index_.patch_keys[patch * kKeyLength]);
        }
        problem_.write(patch, place_, *list_);
        // Reading the clock would cost a quick query a few per cent.
        if (measured_ + leaves_ < next_poll_) continue;
        next_poll_ = measured_ + leaves_ + 256;
        worker.poll(share_of(y * tile.width + x, tile.height * tile.width));
      }
    }
  }

  /// Passes answers back through a tile that has been searched, against the order of that search.
  void pass_back(const Rect& tile, Worker& worker) {
    const std::size_t width = problem_.grid.width;
    for (int y = tile.height - 1; y >= 0; --y) {
      for (int x = tile.width - 1; x >= 0; --x) {
        const std::size_t patch = (tile.y + y) * width + tile.x + x;
        begin(patch);
        if (is_flat()) continue;
        follow(patch);
        if (x + 1 < tile.width) follow(patch + 1);
        if (y + 1 < tile.height) follow(patch + width);
        problem_.write(patch, place_, *list_);
      }
      worker.poll();
    }
  }

  /// The estimated nanoseconds of the queries so far; see methods.hpp.
  [[nodiscard]] double cost() const {
    constexpr double kQuery = 1000;
    constexpr double kLeafOrNode = 50;
    const double each_measure = 10 + (index_.source_shorts.empty() ? 1 : 0.08) * problem_.samples();
    return query_ * (kQuery + problem_.samples()) + static_cast<double>(measured_) * each_measure +
           static_cast<double>(leaves_ + box_nodes_) * kLeafOrNode;
  }

 private:
  void begin(std::size_t patch) {
    place_ = problem_.place(patch);
    if (index_.image_shorts.empty()) {
      patch_.load(index_.image, place_);
    } else {
      bytes_ = index_.byte_patch(index_.image_shorts, index_.byte_layout.image_stride, place_);
    }
    ++query_;
  }

  /// Under kNcc, a flat patch is equally far from every candidate.
  [[nodiscard]] bool is_flat() const {
    return problem_.search.metric == Metric::kNcc && patch_.inverse_length() == 0;
  }

  /// Tries the candidates that lie from this patch as an earlier one's answers lie from it.
  void follow(std::size_t earlier) {
    const Place from = problem_.place(earlier);
    for (const Place answer : problem_.answers(earlier))
      if (answer.y >= 0)
        try_point(index_.point_at({answer.y + place_.y - from.y, answer.x + place_.x - from.x}));
  }

  /// Measures a point, unless this query has. Returns whether it was near enough to be offered.
  bool try_point(std::uint32_t point) {
    if (point == PatchIndex::kNoPoint || last_queries_[point] == query_) return false;
    const bool is_offered = measure(point, 1);
    last_queries_[point] = query_;
    return is_offered;
  }

  /// Measures point `first` + i for each bit i of `points`, and returns whether any was offered.
  bool measure(std::uint32_t first, std::uint32_t points) {
    std::array<double, kLeafKeys> distances;
    measured_ += std::popcount(points);
    if (bytes_.corner != nullptr) {
      points = byte_kernel_(index_.byte_layout, bytes_, &index_.byte_points[first], points,
                            list_->last.distance, distances.data());
    }
    bool is_offered = false;
    for (; points != 0; points &= points - 1) {
      const std::uint32_t point = first + std::countr_zero(points);
      const double distance =
          bytes_.corner != nullptr
              ? distances[point - first]
              : patch_.distance(index_.source, index_.copies_of(point)[0], problem_.rounding);
      if (distance > list_->last.distance || std::exchange(last_queries_[point], query_) == query_)
        continue;
      offer_all(index_.copies_of(point), distance);
      is_offered = true;
    }
    return is_offered;
  }

  void offer_all(std::span<const Place> copies, double distance) {
    // A row of copies costs about as much as a leaf.
    leaves_ += offer_copies(problem_, place_, copies, distance, *list_);
  }

  void follow_list() {
    const double distance = list_->last.distance;
    const auto reach = [&](double share) {
      // Nothing is nearer than 0, and an approximate search need not settle ties.
      const float to_keys = shrink_ < 1 && distance == 0 ? 0 : index_.keys.reach(distance * share);
      return Reach{to_keys, index_.boxes.limit(to_keys)};
    };
    useful_ = reach(1);
    needed_ = shrink_ == 1 || distance == kInfinity ? useful_ : reach(shrink_);
  }

  void descend(const float* key) {
    follow_list();
    const ShortKey short_key = index_.boxes.shorten(key);
    // An exact search nearly always needs the boxes, so one likely leaf is enough.
    const int likely = shrink_ < 1 ? kLikelyLeaves : 1;
    int visited = 0;
    index_.cells.search(key, useful_.to_cells, workspace_, [&](std::size_t leaf) {
      if (++visited > kNearestLeaves) return 0.0F;
      visit(short_key, leaf, visited <= likely);
      return shrink_ < 1 ? (visited < likely ? useful_ : needed_).to_cells : 0;
    });
    if (shrink_ < 1 && visited <= kNearestLeaves) return;
    box_nodes_ += index_.boxes.search(short_key, needed_.to_leaves,
                                      [&](std::size_t leaf) { visit(short_key, leaf, false); });
  }

  /// Measures the needed points. In a likely leaf it also tries the nearest few useful ones.
  void visit(const ShortKey& key, std::size_t leaf, bool is_likely) {
    ++leaves_;
    const std::uint32_t start = index_.cells.leaf_start(leaf);
    const auto count = static_cast<int>(index_.cells.leaf_start(leaf + 1) - start);
    std::array<std::int32_t, kLeafKeys> bounds;
    const auto near_keys = [&](const Reach& reach) {
      return index_.boxes.measure(leaf, count, key, reach.to_leaves, bounds.data());
    };
    std::uint32_t survivors = near_keys(is_likely ? useful_ : needed_);
    for (int tried = 0; is_likely && tried < kLikelyPoints && survivors != 0; ++tried) {
      int least = std::numeric_limits<int>::max();
      for (std::uint32_t rest = survivors; rest != 0; rest &= rest - 1) {
        const int i = std::countr_zero(rest);
        least = std::min(least, (bounds[i] & -kLeafKeys) | i);
      }
      const int i = least % kLeafKeys;
      survivors ^= 1U << i;
      if (bounds[i] < useful_.to_leaves && try_point(start + i)) follow_list();
    }
    if (survivors != 0 && is_likely) survivors &= near_keys(needed_);
    if (survivors != 0 && measure(start, survivors)) follow_list();
  }

  /// A squared distance from the key, among keys and among short keys.
  struct Reach {
    float to_cells;
    int to_leaves;
  };

  const Problem& problem_;
  const PatchIndex& index_;
  double shrink_;
  Patch patch_;
  Place place_{};
  BytePatch bytes_{};
  decltype(&baseline::measure_bytes) byte_kernel_ = PYFIC_DISPATCH(measure_bytes);
  Shortlists lists_;
  Shortlist* list_ = lists_.reset(1, problem_.kept);
  /// No point beyond `useful_` could enter the list. Epsilon lets the search skip all beyond
  /// `needed_`.
  Reach useful_{};
  Reach needed_{};
  KdCells<float>::Workspace workspace_;
  /// Queries are numbered from 1, and each point notes the last that measured it.
  std::uint32_t query_ = 0;
  std::vector<std::uint32_t> last_queries_;
  std::int64_t measured_ = 0;
  std::int64_t leaves_ = 0;
  std::int64_t next_poll_ = 0;
  std::int64_t box_nodes_ = 0;
};

}  // namespace pyfic::patches
