#include "workbench/merge/region.hpp"

namespace pyfic::merge {
namespace {

constexpr std::size_t kTrialsKept = 6;
constexpr int kNearTrials = 12;
constexpr int kFarTrials = 12;
constexpr int kLongestWalk = 2;

/// A linear congruential generator: the standard distributions differ between libraries.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_((seed ^ (seed >> 29)) * 0x9E3779B97F4A7C15) {}

  int below(int count) {
    state_ = state_ * 6364136223846793005 + 1442695040888963407;
    return static_cast<int>(((state_ >> 32) * static_cast<std::uint64_t>(count)) >> 32);
  }

 private:
  std::uint64_t state_;
};

CellTotals totals_of(const Cells& grid, std::span<const int> cells) {
  CellTotals totals;
  for (const int cell : cells) {
    const Rect& box = grid.box(cell);
    totals.add({box, std::int64_t{box.height} * box.width, grid.moments(cell)});
  }
  return totals;
}

}  // namespace

void CellTotals::add(const CellTotals& other) {
  box = enclosing(box, other.box);
  pixels += other.pixels;
  moments = {moments.sum + other.moments.sum, moments.squares + other.moments.squares};
}

Region::Region(const Cells& grid, std::vector<int> cells)
    : grid_(&grid),
      cells_(std::move(cells)),
      totals_(totals_of(grid, cells_)),
      collage_(totals_.collage(grid)),
      placer_(grid, totals_.box) {
  trials_.reserve(kTrialsKept + 1);
}

Score Region::best() const { return trials_.empty() ? collage_.flat() : trials_.front().score; }

BlockSums Region::sums(const Placement& placement) const {
  const auto known = std::ranges::find(trials_, placement, &Trial::placement);
  return known != trials_.end() ? known->sums : grid_->sums(cells_, placement);
}

void Region::consider(const Candidate& domain) {
  const std::optional<Placement> legal = placer_.snap(domain);
  if (!legal || std::ranges::find(trials_, *legal, &Trial::placement) != trials_.end()) return;
  const BlockSums sums = grid_->sums(cells_, *legal);
  if (trials_.size() == kTrialsKept &&
      !collage_.may_beat({sums.sum, sums.squares}, sums.product, trials_.back().score.error)) {
    return;
  }
  const Trial trial{*legal, sums, score(collage_, sums)};
  const auto is_worse = [&](const Trial& other) { return other.score.error > trial.score.error; };
  trials_.insert(std::ranges::find_if(trials_, is_worse), trial);
  if (trials_.size() > kTrialsKept) trials_.pop_back();
}

void Region::explore(std::uint64_t seed) {
  Random random(seed);
  const Rect& box = totals_.box;
  const Pool& pool = grid_->pool();
  // An edge looks alike at every size, so a domain that holds its range is often a good one.
  const int reach = std::max(box.height, box.width) / 2 + 2 * pool.step;
  for (int trial = 0; trial < kNearTrials; ++trial) {
    const Candidate domain{random.below(pool.isometries),
                           box.y - box.height / 2 - reach + random.below(2 * reach + 1),
                           box.x - box.width / 2 - reach + random.below(2 * reach + 1)};
    consider(domain);
  }
  for (int trial = 0; trial < kFarTrials; ++trial) {
    const Candidate domain{random.below(pool.isometries), random.below(grid_->image().height),
                           random.below(grid_->image().width)};
    consider(domain);
  }
  for (int walked = 0; walked < kLongestWalk && !trials_.empty(); ++walked) {
    const Placement start = trials_.front().placement;
    if (start == local_optimum_) break;
    const auto [isometry, y, x] = grid_->domain(box, start);
    for (const int down : {-pool.step, 0, pool.step}) {
      for (const int across : {-pool.step, 0, pool.step}) {
        consider(Candidate{isometry, y + down, x + across});
      }
    }
    if (trials_.front().placement == start) local_optimum_ = start;
  }
}

}  // namespace pyfic::merge
