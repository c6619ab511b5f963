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
    for (const Rect& box : boxes_) origins_.push_back(domain(box, {isometry, 0, 0}));
  }
}

BlockSums Cells::sums(std::span<const int> cells, const Placement& placement) const {
  const auto kernel = PYFIC_DISPATCH(block_sums);
  const Candidate* origins = &origins_[placement.isometry * boxes_.size()];
  BlockSums total{};
  for (const int cell : cells) {
    const int y = origins[cell].y + placement.y;
    const int x = origins[cell].x + placement.x;
    const std::int16_t* block = domains_.block(y < image_.height ? y : y - image_.height,
                                               x < image_.width ? x : x - image_.width);
    const View<const std::int16_t> pixels = matchers_[cell].pixels(placement.isometry);
    total =
        total + kernel(block, domains_.stride(), pixels.data, nullptr, pixels.height, pixels.width);
  }
  return total;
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

std::optional<Placement> Cells::snap(const Rect& box, const Placement& placement) const {
  const Window window(pool_, {image_.height, image_.width}, box, placement.isometry);
  if (window.empty()) return std::nullopt;
  const Candidate wanted = domain(box, placement);
  const auto nearest = [&](int position, const Positions& legal) {
    return std::clamp(position / pool_.step * pool_.step, legal.first, legal.last);
  };
  const Candidate legal{wanted.isometry, nearest(wanted.y, window.down),
                        nearest(wanted.x, window.across)};
  return legal == wanted ? placement : place(box, legal);
}

}  // namespace pyfic::merge
