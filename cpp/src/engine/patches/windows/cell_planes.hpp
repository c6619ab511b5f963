#pragma once

#include <span>

#include "engine/patches/windows/plan.hpp"

namespace pyfic::patches {

/// A part of a picture as a sweep reads it.
template <class Cell>
struct CellPlanes {
  void load(const Problem& problem, const SweepPlan& plan, const Pixels& pixels, const Rect& rect);
  /// Fills `weights` from the image's mask.
  void weigh(const Problem& problem, const SweepPlan& plan);

  [[nodiscard]] MomentPlanes moments_at(int y, int x) const {
    if (moments.planes() == 0) return {};
    return {moments.at(0, y, x), moments.stride(), moments.plane_size()};
  }

  Cutout<Cell> values;
  Cutout<Cell> weights;
  Cutout<double> moments;
};

extern template struct CellPlanes<PairCell>;
extern template struct CellPlanes<WordCell>;
extern template struct CellPlanes<float>;
extern template struct CellPlanes<double>;

}  // namespace pyfic::patches
