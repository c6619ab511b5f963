#include "codec/encoding/rendering.hpp"

#include <utility>

#include "codec/decoding/cell_filter.hpp"
#include "codec/decoding/maps.hpp"
#include "codec/encoding/fit_filter.hpp"

namespace pyfic::codec {
namespace {

// A pass, and the filter on cells, must remove these shares of the error to be worth their time.
constexpr double kLeastGainOfPass = 0.01;
constexpr double kLeastGainOfCells = 0.03;
/// From here on, about quality 55, blocks show, and smoothing them is worth even a small loss.
constexpr float kBlockyLambda = 70 * kSamplesPerLevel * kSamplesPerLevel;

double whole_error(const Plane& first, const Plane& second) {
  return squared_error(first, second, {0, 0, first.height(), first.width()});
}

}  // namespace

double squared_error(const Plane& first, const Plane& second, const Rect& area) {
  return static_cast<double>(PYFIC_DISPATCH(sum_squared_differences)(
      first.row(area.y) + area.x, second.row(area.y) + area.x, first.stride(), area.height,
      area.width));
}

Rendering::Rendering(const Plan& plan, const Plane& target, const Plane* luma,
                     const Tradeoff& its_tradeoff, int max_passes)
    : tradeoff(its_tradeoff),
      code{{target.height(), target.width()}, tradeoff.step_index, tradeoff.profile} {
  code.leaves = plan.leaves();
  Attractor iterated(code, luma);
  error = whole_error(target, iterated.plane());
  while (code.passes < max_passes && iterated.has_maps()) {
    iterated.apply_maps();
    ++code.passes;
    const double before = std::exchange(error, whole_error(target, iterated.plane()));
    if (before - error < kLeastGainOfPass * error) break;
  }
  attractor = std::move(iterated).take();
}

void Rendering::fit_filters(const Plane& original, int budget, const Execution& execution) {
  const Plane wanted = cell_means(original);
  const Plane means = cell_means(attractor);
  const Plane smoothed =
      smooth_cells(means, code.leaves, {code.step_index, code.profile}, *tradeoff.shades);
  const double least_gain =
      tradeoff.lambda > kBlockyLambda * tradeoff.weight(2 * kCellLog, kPlainShade)
          ? -kLeastGainOfCells
          : kLeastGainOfCells;
  code.smooths_cells =
      whole_error(wanted, smoothed) < (1 - least_gain) * whole_error(wanted, means);
  if (code.smooths_cells) shift_by_cells(attractor, means, smoothed);
  code.filter = fit_filter(original, attractor, code.leaves, tradeoff, budget, execution);
}

Plane Rendering::restored() const {
  return restore(attractor, code.leaves, code.filter,
                 Limits({code.step_index, code.profile}, *tradeoff.shades, 0));
}

}  // namespace pyfic::codec
