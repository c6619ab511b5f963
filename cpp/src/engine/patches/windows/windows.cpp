// Every distance in each patch's window, by running sums where patches overlap.

#include "base/parallel.hpp"
#include "engine/patches/methods.hpp"
#include "engine/patches/windows/cell_planes.hpp"
#include "engine/patches/windows/tie_orders.hpp"
#include "fft/transform.hpp"

namespace pyfic::patches {
namespace {

/// Cuts `offsets` into blocks, the nearest first, so that the lists soon reject most of the others.
void cut_blocks(const Rect& offsets, Shape size, std::vector<Rect>& blocks) {
  const Tiles tiles(offsets, size);
  blocks.resize(tiles.size());
  for (std::size_t i = 0; i < blocks.size(); ++i) blocks[i] = tiles[i];
  std::ranges::sort(blocks, {}, [](const Rect& block) { return least_squared_length(block); });
}

/// All that a sweep may read of the source. A block is swept for a whole tile of patches, so it may
/// lie partly outside for some.
Rect source_frame(const Problem& problem, const SweepPlan& plan) {
  const int down = plan.tile.height > 1 ? plan.block.height - 1 : 0;
  const int across = plan.tile.width > 1 ? plan.block.width - 1 : 0;
  return {-down, -across, problem.source.height + 2 * down, problem.source.width + 2 * across};
}

template <class Cell>
class TileSweeper {
 public:
  /// `shared` holds the whole source, or is null.
  TileSweeper(const Problem& problem, const SweepPlan& plan, const CellPlanes<Cell>* shared)
      : problem_(problem), plan_(plan), shared_(shared) {}

  /// `tile` counts rows and columns of patches.
  void search(const Rect& tile, Worker& worker) {
    const int stride = problem_.search.stride;
    const std::size_t first = static_cast<std::size_t>(tile.y) * problem_.grid.width + tile.x;
    const Place centre = problem_.centre(first);
    guess_ = problem_.guess(first);
    const Rect centres{centre.y, centre.x, (tile.height - 1) * stride + 1,
                       (tile.width - 1) * stride + 1};
    const auto [down, across] = problem_.radius;
    const Rect offsets = overlap(
        {-down, -across, 2 * down + 1, 2 * across + 1},
        {1 - centres.y - centres.height, 1 - centres.x - centres.width,
         problem_.corners.height + centres.height - 1, problem_.corners.width + centres.width - 1});
    const Rect patches{centre.y, centre.x, tile.height, tile.width};
    const auto for_each_patch = [&](const auto& visit) {
      for (std::size_t row = 0; row < static_cast<std::size_t>(tile.height); ++row) {
        for (int column = 0; column < tile.width; ++column)
          visit(first + row * problem_.grid.width + column);
      }
    };
    if (problem_.is_volume) for_each_patch([&](std::size_t patch) { problem_.clear_costs(patch); });
    blocks_.clear();
    if (!is_empty(offsets)) {
      load(centres, offsets);
      cut_blocks(offsets, plan_.block, blocks_);
    }
    if (blocks_.size() == 1 && served(patches, offsets) == frame_of(tile))
      return sweep(patches, offsets, first, lists_.reset(1, problem_.kept), true);
    Shortlist* lists = lists_.reset(shape_of(tile).area(), problem_.kept);
    for (std::size_t i = 0; i < blocks_.size(); ++i) {
      sweep(patches, blocks_[i], first, lists, false);
      worker.poll(share_of(i, blocks_.size()));
    }
    if (problem_.is_volume) return;
    for_each_patch(
        [&](std::size_t patch) { problem_.write(patch, problem_.centre(patch), *lists++); });
  }

 private:
  [[nodiscard]] const CellPlanes<Cell>& source() const {
    return shared_ != nullptr ? *shared_ : own_;
  }

  void load(const Rect& centres, const Rect& offsets) {
    const Rect places{centres.y - guess_.y, centres.x - guess_.x, centres.height, centres.width};
    image_.load(problem_, plan_, problem_.image, covered_by(places, problem_.shape));
    if (!problem_.search.mask.empty()) image_.weigh(problem_, plan_);
    if (shared_ == nullptr) {
      const Rect reached{centres.y + offsets.y, centres.x + offsets.x,
                         places.height + offsets.height - 1, places.width + offsets.width - 1};
      own_.load(problem_, plan_, problem_.source,
                overlap(covered_by(reached, problem_.shape), source_frame(problem_, plan_)));
    }
    // The taps depend on the planes' sizes alone, which seldom change.
    const std::pair sizes(shape_of(image_.values.rect()), shape_of(source().values.rect()));
    if (std::exchange(tapped_sizes_, sizes) == sizes) return;
    const int height = problem_.shape.height;
    taps_.clear();
    add_taps(0, std::abs(plan_.gap), false);
    tap_count_ = static_cast<int>(taps_.size());
    if (plan_.strips.are_carried) add_taps(height - problem_.search.stride, height, true);
  }

  void add_taps(int top, int bottom, bool carries) {
    const Cutout<Cell>& own = image_.values;
    const Cutout<Cell>& theirs = source().values;
    for (int plane = 0; plane < own.planes(); ++plane) {
      for (int y = top; y < bottom; ++y) {
        Cell weight{};
        if constexpr (std::is_integral_v<Cell>) {
          const int rows = plan_.gap < 0 ? 1 : (problem_.shape.height - 1 - y) / plan_.gap + 1;
          const int bits = 8 * int{sizeof(Cell)} / plan_.rows_in_cell;
          const Cell all = plan_.rows_in_cell == 2 ? 1 | 1 << bits : ~Cell{0};
          weight = carries ? 1 - (Cell{1} << bits) : all >> (plan_.rows_in_cell - rows) * bits;
        }
        for (int x = 0; x < plan_.strips.width; ++x) {
          taps_.push_back({plane * own.plane_size() + y * own.stride() + x,
                           plane * theirs.plane_size() + y * theirs.stride() + x, weight});
        }
      }
    }
  }

  /// The rows and columns of a tile's patches that some offset of a block takes into the source.
  [[nodiscard]] Rect served(const Rect& patches, const Rect& block) const {
    const int stride = problem_.search.stride;
    const auto first = [&](int before) { return before > 0 ? (before - 1) / stride + 1 : 0; };
    const int top = first(1 - block.y - block.height - patches.y);
    const int left = first(1 - block.x - block.width - patches.x);
    return overlap(frame_of(patches),
                   {top, left, first(problem_.corners.height - block.y - patches.y) - top,
                    first(problem_.corners.width - block.x - patches.x) - left});
  }

  void sweep(const Rect& patches, const Rect& block, std::size_t first, Shortlist* lists,
             bool is_whole_window) {
    const auto [top, left, rows, columns] = served(patches, block);
    if (rows <= 0 || columns <= 0) return;
    const int y = patches.y + top * problem_.search.stride;
    const int x = patches.x + left * problem_.search.stride;

    const std::size_t bytes = vector_size();
    const Cutout<Cell>& cells = source().values;
    starts_.clear();
    for (int dy = 0; dy < block.height; ++dy) {
      for (int dx = 0; dx < block.width; dx += static_cast<int>(bytes / sizeof(Cell)))
        starts_.push_back(dy * cells.stride() + dx);
    }
    while (starts_.size() % kSweptVectors != 0) starts_.push_back(0);
    const Strips& strips = plan_.strips;
    const unsigned slots = strips.are_carried
                               ? (columns - 1) * strips.per_step + strips.per_patch
                               : std::bit_ceil<unsigned>(strips.per_patch + strips.per_step);
    sums_.resize(std::max(sums_.size(), ((slots + 1) * starts_.size() + 1) * bytes));
    distances_.resize(plan_.block.area() + kBlockSlack);

    const bool ranks_at_once = plan_.rows_in_cell == 2 && !problem_.is_volume &&
                               blocks_.size() == 1 && !plan_.uses_moments &&
                               problem_.search.source_mask.empty() &&
                               problem_.kept <= kMostKeptInOrder && rows * columns >= 16;
    const bool stacks = !strips.are_carried && problem_.search.mask.empty() &&
                        problem_.shape.height % 2 == 0 && plan_.gap >= 4 &&
                        block.height >= 2 * kStackedVectors;
    const Sweep<Cell> job{
        .problem = &problem_,
        .strips = strips,
        .patches = {y, x, rows, columns},
        .guess = guess_,
        .first_patch = first + static_cast<std::size_t>(top) * problem_.grid.width + left,
        .offsets = block,
        .values = image_.values.at(0, y - guess_.y, x - guess_.x),
        .weights = problem_.search.mask.empty() ? nullptr
                                                : image_.weights.at(0, y - guess_.y, x - guess_.x),
        .source = cells.at(0, y + block.y, x + block.x),
        .image_stride = image_.values.stride(),
        .source_stride = cells.stride(),
        .taps = taps_.data(),
        .tap_count = tap_count_,
        .carry_count = static_cast<int>(taps_.size()) - tap_count_,
        .stacked_rows = stacks ? plan_.gap : 0,
        .image_moments = image_.moments_at(y - guess_.y, x - guess_.x),
        .source_moments = source().moments_at(y + block.y, x + block.x),
        .lists = lists + top * patches.width + left,
        .list_stride = patches.width,
        .ties = ranks_at_once ? &ties_.of(block, problem_, static_cast<int>(bytes / sizeof(Cell)))
                              : nullptr,
        .is_whole_window = is_whole_window,
        .vectors = static_cast<int>(starts_.size()),
        .starts = starts_.data(),
        .sums = sums_.data(),
        .slots = static_cast<int>(slots),
        .distances = distances_.data()};
    PYFIC_DISPATCH(run_sweep<Cell>)(job);
  }

  const Problem& problem_;
  const SweepPlan& plan_;
  const CellPlanes<Cell>* shared_;
  /// Of the tile in hand.
  Place guess_{};
  CellPlanes<Cell> own_;
  CellPlanes<Cell> image_;
  std::vector<Tap<Cell>> taps_;
  int tap_count_ = 0;
  std::pair<Shape, Shape> tapped_sizes_;
  std::vector<Rect> blocks_;
  std::vector<std::ptrdiff_t> starts_;
  AlignedVector<std::byte> sums_;
  AlignedVector<double> distances_;
  Shortlists lists_;
  TieOrders ties_;
};

template <class Cell>
void sweep_tiles(const Problem& problem, const SweepPlan& plan, const Execution& execution) {
  const Tiles tiles(frame_of(problem.grid), plan.tile);
  // Each tile copies its own part of the source, unless the parts overlap many times over.
  const Rect frame = source_frame(problem, plan);
  const Shape window = problem.window_size();
  const double copied = static_cast<double>(tiles.size()) * (window.height + problem.shape.height) *
                        (window.width + problem.shape.width);
  // A lone patch's small window is faster to copy than to read from rows that lie far apart.
  const bool is_compact = problem.is_scattered() && problem.window_pixels().area() <= 128 * 128;
  const bool shares = (copied > 4.0 * frame.height * frame.width && !is_compact) ||
                      (tiles.size() > 1 && window.area() == shape_of(problem.corners).area());
  CellPlanes<Cell> whole;
  if (shares) whole.load(problem, plan, problem.source, frame);
  whole.scratch = {};
  const auto search = [&](std::size_t task, TileSweeper<Cell>& sweeper, Worker& worker) {
    sweeper.search(tiles[task], worker);
  };
  parallel_with<TileSweeper<Cell>>(tiles.size(), 1, execution, search, problem, plan,
                                   shares ? &whole : nullptr);
}

}  // namespace

void search_windows(const Problem& problem, const Execution& execution) {
  const SweepPlan plan(problem);
  if (plan.rows_in_cell == 2 && problem.search.metric == Metric::kSad)
    return sweep_tiles<ShortCell>(problem, plan, execution);
  if (plan.rows_in_cell == 2) return sweep_tiles<PairCell>(problem, plan, execution);
  if (plan.rows_in_cell == 8) return sweep_tiles<WordCell>(problem, plan, execution);
  if (plan.uses_floats) return sweep_tiles<float>(problem, plan, execution);
  sweep_tiles<double>(problem, plan, execution);
}

}  // namespace pyfic::patches
