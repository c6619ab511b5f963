#include "engine/searches/fft/tile_places.hpp"

namespace pyfic {
namespace {

/// The grid's lines that a tile searches in one direction.
struct Lines {
  int first = 0;
  int count = 0;
  /// For each index of the results, the line counted from `first`, or -1.
  std::vector<int> of_result;
};

Lines find_lines(int origin, int side, int reach, int extent, bool is_flipped, int step,
                 int lines) {
  Lines found{(origin + step - 1) / step, 0, std::vector<int>(side, -1)};
  for (int line = found.first; line < lines && line * step - origin < 2 * reach; ++line) {
    const int distance = line * step - origin;
    if (distance % 2 != 0) continue;
    // Result k of a flipped tile pairs the range with samples -k down to -k - (extent - 1).
    const int start = distance / 2;
    found.of_result[is_flipped ? (side - (start + extent - 1) % side) % side : start] =
        line - found.first;
    found.count = line - found.first + 1;
  }
  return found;
}

}  // namespace

TilePlaces::TilePlaces(const DomainPool& domains, const PoolTile& tile, Shape size, Shape range,
                       int isometry, int lanes, std::size_t strip_size)
    : isometry_(isometry), step_(domains.step()), lanes_(lanes), strip_size_(strip_size) {
  const Shape domain = range.turned(isometry);
  const DomainGrid grid = domains.grid(domain);
  Lines rows = find_lines(tile.y, size.height, tile.reach.height, domain.height,
                          (isometry & 2) != 0, step_, grid.rows);
  Lines columns = find_lines(tile.x, size.width, tile.reach.width, domain.width,
                             (isometry & 1) != 0, step_, grid.columns);
  window_ = {rows.first, columns.first, rows.count, columns.count};
  down_ = std::move(rows.of_result);
  across_ = std::move(columns.of_result);
  if ((isometry & 4) != 0) std::swap(down_, across_);
}

Candidate TilePlaces::candidate(std::size_t place) const {
  int row = down_[place / strip_size_ * lanes_ + (place & (lanes_ - 1))];
  int column = across_[place % strip_size_ >> std::countr_zero(0U + lanes_)];
  if ((isometry_ & 4) != 0) std::swap(row, column);
  return {isometry_, (window_.y + row) * step_, (window_.x + column) * step_};
}

/// Calls visit(place, down, across).
template <class Visit>
void TilePlaces::for_each_place(const Visit& visit) const {
  for (std::size_t top = 0; top < down_.size(); top += lanes_) {
    std::size_t place = top / lanes_ * strip_size_;
    for (const int across : across_) {
      for (int lane = 0; lane < lanes_; ++lane) visit(place++, down_[top + lane], across);
    }
  }
}

void TilePlaces::arrange(const float* values, float* result) const {
  const std::ptrdiff_t down_stride = (isometry_ & 4) != 0 ? 1 : window_.width;
  const std::ptrdiff_t across_stride = (isometry_ & 4) != 0 ? window_.width : 1;
  for_each_place([&](std::size_t place, int down, int across) {
    if ((down | across) >= 0) result[place] = values[down * down_stride + across * across_stride];
  });
}

void TilePlaces::blank_others(float* result) const {
  for_each_place([&](std::size_t place, int down, int across) {
    result[place] = (down | across) >= 0 ? result[place] : kNoDomain;
  });
}

}  // namespace pyfic
