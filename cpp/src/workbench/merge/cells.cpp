#include "workbench/merge/cells.hpp"

namespace pyfic::merge {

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

Placer::Placer(const Cells& grid, const Rect& box) : grid_(&grid), box_(box) {
  for (int isometry = 0; isometry < grid.pool().isometries; isometry += 4)
    windows_[isometry / 4] = {
        grid.pool(), {grid.image().height, grid.image().width}, box, isometry};
}

}  // namespace pyfic::merge
