#include "workbench/merge/cells.hpp"

#include <algorithm>

namespace pyfic::merge {
namespace {

int wrap(int position, int side) {
  // This spares most calls a division, which would cost as much as scoring a cell.
  if (position >= -side && position < 2 * side) {
    return position + (position < 0 ? side : 0) - (position >= side ? side : 0);
  }
  return (position % side + side) % side;
}

/// How far the domain of `box` lies from that of an empty range at the origin.
Candidate displacement(const Rect& box, int isometry) {
  const Rect turned = (isometry & 4) != 0 ? Rect{box.x, box.y, box.width, box.height} : box;
  return {isometry, (isometry & 2) != 0 ? -2 * (turned.y + turned.height) : 2 * turned.y,
          (isometry & 1) != 0 ? -2 * (turned.x + turned.width) : 2 * turned.x};
}

}  // namespace

Cells::Cells(GrayView image, int side, const Pool& pool, const Quantizer& quantizer)
    : image_(image),
      rows_((image.height - 1) / side + 1),
      columns_((image.width - 1) / side + 1),
      pool_(pool),
      levels_(quantizer),
      domains_(image, {}, {1, true, pool.isometries}, {side, side}) {
  for (const Range& range : uniform_ranges(image.height, image.width, side)) {
    const Rect& box = boxes_.emplace_back(range.box);
    matchers_.emplace_back(domains_, levels_, range);
    moments_.push_back(moments_of(image, box));
  }
  for (int isometry = 0; isometry < pool.isometries; ++isometry) {
    for (int cell = 0; cell < size(); ++cell) {
      const View<const std::int16_t> pixels = matchers_[cell].pixels(isometry);
      const Candidate origin = domain(boxes_[cell], {isometry, 0, 0});
      turned_.push_back({pixels.data, pixels.height, pixels.width, origin.y, origin.x});
    }
  }
  phases_ = {
      {domains_.block(0, 0), domains_.block(0, 1), domains_.block(1, 0), domains_.block(1, 1)},
      domains_.stride(),
      image.height,
      image.width};
}

BlockSums Cells::sums(std::span<const int> cells, const Placement& placement) const {
  static const auto kernel = PYFIC_DISPATCH(sum_cells);
  return kernel(phases_, &turned_[placement.isometry * boxes_.size()], cells.data(), cells.size(),
                placement.y, placement.x);
}

Placement Cells::place(const Rect& box, const Candidate& domain) const {
  const Candidate shift = displacement(box, domain.isometry);
  return {domain.isometry, wrap(domain.y - shift.y, image_.height),
          wrap(domain.x - shift.x, image_.width)};
}

Candidate Cells::domain(const Rect& box, const Placement& placement) const {
  const Candidate shift = displacement(box, placement.isometry);
  return {placement.isometry, wrap(placement.y + shift.y, image_.height),
          wrap(placement.x + shift.x, image_.width)};
}

Placer::Placer(const Cells& grid, const Rect& box) : grid_(&grid), box_(box) {
  for (int isometry = 0; isometry < grid.pool().isometries; isometry += 4)
    windows_[isometry / 4] = {
        grid.pool(), {grid.image().height, grid.image().width}, box, isometry};
}

std::optional<Placement> Placer::snap(const Candidate& domain) const {
  const Window& window = windows_[domain.isometry / 4];
  if (window.empty()) return std::nullopt;
  const auto nearest = [&](int position, int side, const Positions& legal) {
    return std::clamp(round_down(wrap(position, side), grid_->pool().step), legal.first,
                      legal.last);
  };
  return grid_->place(box_, {domain.isometry, nearest(domain.y, grid_->image().height, window.down),
                             nearest(domain.x, grid_->image().width, window.across)});
}

}  // namespace pyfic::merge
