#include "codec/encoding/rendering.hpp"

#include "codec/decoding/maps.hpp"

namespace pyfic::codec {
namespace {

/// A pass, or the filter on cells, must remove this share of the error to be worth its time.
constexpr double kLeastGain = 0.01;
/// Only planes whose leaves average this many pixels, such as a clear sky, gain by that filter.
constexpr std::size_t kLeastSmoothArea = 512;

double whole_error(const Plane& first, const Plane& second) {
  return squared_error(first, second, {0, 0, first.height(), first.width()});
}

}  // namespace

double squared_error(const Plane& first, const Plane& second, const Rect& area) {
  return static_cast<double>(PYFIC_DISPATCH(sum_squared_differences)(
      first.row(area.y) + area.x, second.row(area.y) + area.x, first.stride(), area.height,
      area.width));
}

PlaneCode code_of(const Plan& plan, const Plane& target, const Tradeoff& tradeoff) {
  PlaneCode code{{target.height(), target.width()}, tradeoff.step_index, tradeoff.profile};
  code.start = Plane(target.height(), target.width());
  for (const RootPlan& root : plan.roots) {
    code.leaves.insert(code.leaves.end(), root.leaves.begin(), root.leaves.end());
    PYFIC_DISPATCH(paint_means)(root.leaves.data(), root.leaves.size(), root.details.data(),
                                {code.start.row(0), code.start.stride()});
  }
  return code;
}

Rendering::Rendering(const Plan& plan, const Plane& target, const Plane* luma,
                     const Tradeoff& its_tradeoff, int max_passes)
    : tradeoff(its_tradeoff), code(code_of(plan, target, tradeoff)) {
  code.filter.kind = luma != nullptr ? FilterKind::kChroma : FilterKind::kLuma;
  Attractor iterated(code, luma);
  error = whole_error(target, iterated.plane());
  while (code.passes < max_passes && iterated.has_maps()) {
    iterated.apply_maps();
    ++code.passes;
    const double before = std::exchange(error, whole_error(target, iterated.plane()));
    if (before - error < kLeastGain * error) break;
  }
  attractor = std::move(iterated).take();
}

void Rendering::choose_filter(const Plane& original, int budget, const Execution& execution) {
  if (!tradeoff.tools.filter) return;
  if (code.leaves.size() * kLeastSmoothArea <=
      std::size_t{1} * original.height() * original.width()) {
    Plane smoothed = attractor.copy();
    smooth_cells(smoothed, code.leaves, {code.step_index, code.profile}, *tradeoff.shades);
    code.smooths_cells =
        whole_error(original, smoothed) < (1 - kLeastGain) * whole_error(original, attractor);
    if (code.smooths_cells) attractor = std::move(smoothed);
  }
  code.filter = fit_filter(original, attractor, code, tradeoff, budget, execution);
}

Plane Rendering::restored() const {
  return restore(attractor, code.leaves, code.filter,
                 Limits({code.step_index, code.profile}, *tradeoff.shades, 0));
}

}  // namespace pyfic::codec
