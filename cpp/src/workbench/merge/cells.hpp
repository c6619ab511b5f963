#pragma once

// The small squares that regions are made of, and their sums under any map.

#include "base/hints.hpp"
#include "engine/matcher.hpp"
#include "workbench/merge/cell_sums.hpp"

namespace pyfic::merge {

/// A map's geometry, apart from any range: it says where every pixel of the plane reads from, so
/// a region keeps it as it grows. (y, x) is the domain of an empty range at the origin.
struct Placement {
  int isometry = 0;
  int y = 0;
  int x = 0;

  auto operator<=>(const Placement&) const = default;
};

inline BlockSums operator+(const BlockSums& a, const BlockSums& b) {
  return {a.sum + b.sum, a.squares + b.squares, a.product + b.product};
}

// Placing a domain runs for every trial, and costs less than a call would, so it is all inlined.

PYFIC_INLINE int wrap(int position, int side) {
  // This spares most calls a division, which would cost as much as scoring a cell.
  if (position >= -side && position < 2 * side) {
    return position + (position < 0 ? side : 0) - (position >= side ? side : 0);
  }
  return (position % side + side) % side;
}

/// How far the domain of `box` lies from that of an empty range at the origin.
PYFIC_INLINE Candidate displacement(const Rect& box, int isometry) {
  const Rect turned = (isometry & 4) != 0 ? Rect{box.x, box.y, box.width, box.height} : box;
  return {isometry, (isometry & 2) != 0 ? -2 * (turned.y + turned.height) : 2 * turned.y,
          (isometry & 1) != 0 ? -2 * (turned.x + turned.width) : 2 * turned.x};
}

class Cells {
 public:
  Cells(GrayView image, int side, const Pool& pool, const Quantizer& quantizer);
  Cells(const Cells&) = delete;
  Cells& operator=(const Cells&) = delete;

  [[nodiscard]] int rows() const { return rows_; }
  [[nodiscard]] int columns() const { return columns_; }
  [[nodiscard]] int size() const { return rows_ * columns_; }
  [[nodiscard]] GrayView image() const { return image_; }
  [[nodiscard]] const Pool& pool() const { return pool_; }
  [[nodiscard]] const Levels& levels() const { return levels_; }

  [[nodiscard]] const Rect& box(int cell) const { return boxes_[cell]; }
  [[nodiscard]] const Moments& moments(int cell) const { return moments_[cell]; }
  [[nodiscard]] BlockSums sums(std::span<const int> cells, const Placement& placement) const;

  /// The placement that gives `box` this domain, which may lie outside the image.
  [[nodiscard]] PYFIC_INLINE Placement place(const Rect& box, const Candidate& domain) const {
    const Candidate shift = displacement(box, domain.isometry);
    return {domain.isometry, wrap(domain.y - shift.y, image_.height),
            wrap(domain.x - shift.x, image_.width)};
  }
  /// The domain that `placement` gives `box`.
  [[nodiscard]] PYFIC_INLINE Candidate domain(const Rect& box, const Placement& placement) const {
    const Candidate shift = displacement(box, placement.isometry);
    return {placement.isometry, wrap(placement.y + shift.y, image_.height),
            wrap(placement.x + shift.x, image_.width)};
  }

 private:
  GrayView image_;
  int rows_;
  int columns_;
  Pool pool_;
  Levels levels_;
  /// Has a step of 1, since a cell of a domain need not lie on the pool's grid.
  DomainPool domains_;
  std::vector<Rect> boxes_;
  std::vector<Moments> moments_;
  /// Each holds its cell's pixels under every isometry.
  std::vector<Matcher> matchers_;
  /// By isometry and then by cell.
  std::vector<TurnedCell> turned_;
  Phases phases_{};
};

/// The placements that give one box a domain of the pool.
class Placer {
 public:
  Placer(const Cells& grid, const Rect& box);

  /// The closest, if the pool has any domain that fits. `domain` may lie outside the image.
  [[nodiscard]] PYFIC_INLINE std::optional<Placement> snap(const Candidate& domain) const {
    const Window& window = windows_[domain.isometry / 4];
    if (window.empty()) return std::nullopt;
    const auto nearest = [&](int position, int side, const Positions& legal) {
      return std::clamp(round_down(wrap(position, side), grid_->pool().step), legal.first,
                        legal.last);
    };
    return grid_->place(box_,
                        {domain.isometry, nearest(domain.y, grid_->image().height, window.down),
                         nearest(domain.x, grid_->image().width, window.across)});
  }
  [[nodiscard]] std::optional<Placement> snap(const Placement& placement) const {
    return snap(grid_->domain(box_, placement));
  }

 private:
  const Cells* grid_;
  Rect box_;
  /// The box's window without and with a transposition.
  std::array<Window, 2> windows_;
};

}  // namespace pyfic::merge
