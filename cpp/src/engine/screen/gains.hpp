#pragma once

// Bounds on gains, for kernel files only. Nothing is fused, so every CPU gets the same bits.

#include "base/vectors.hpp"
#include "engine/screen/cutoff.hpp"

namespace pyfic::PYFIC_ISA {

/// The gains of a vector of domains, given <r, d> to within `margins`, and |d|^2 lowered by
/// kScreenSlack or more. kNoDomain gains minus infinity or NaN.
class Gains {
 public:
  Gains(const Cutoff& cutoff, Floats products, Floats margins, Floats energies)
      : cutoff_(cutoff),
        products_(products),
        margins_(margins),
        steps_per_product_(1 / (energies * cutoff.scale_step + 1e-20F)),
        most_steps_(xsimd::select(products > margins, Floats(cutoff.most_positive_steps),
                                  Floats(cutoff.most_steps))) {
    // The gain is a parabola in the scale, so the level nearest to its peak is the best.
    const Floats size = (cutoff.has_negative_scales ? xsimd::abs(products) : products) + margins;
    steps_ = xsimd::clip(size * steps_per_product_, Floats(cutoff.least_steps), most_steps_);
    scales_ = xsimd::nearbyint(steps_) * cutoff.scale_step;
    of_shapes_ = scales_ * (size + size - scales_ * energies) +
                 xsimd::select(steps_ < 0.49F, Floats(cutoff.gain_of_zero), Floats(0));
  }

  /// As if offsets were not rounded.
  [[nodiscard]] Floats of_shapes() const { return of_shapes_; }

  /// Where the margins leave one level of the scale, the offset's miss follows from the domain's
  /// mean. In smooth areas that is most of the error. |d|^2 must be low by the slack alone.
  [[nodiscard]] Floats of_maps(Floats means) const {
    if (cutoff_.offset_step == 0) return of_shapes_;
    const Floats fewest = (xsimd::abs(products_) - margins_) * steps_per_product_;
    const auto is_known =
        xsimd::nearbyint(xsimd::clip(fewest * (1 - 4 * kScreenSlack), Floats(0), most_steps_)) ==
        xsimd::nearbyint(steps_ * (1 + kScreenSlack));
    // Offsets count from -255 s for a positive scale s, and otherwise from 0.
    const Floats offsets =
        scales_ * xsimd::select(products_ > 0, 255 - means, means) + cutoff_.mean;
    const Floats step = (1 + scales_) * cutoff_.offset_step;
    const Floats miss = xsimd::abs(offsets - xsimd::nearbyint(offsets / step) * step);
    const Floats least = xsimd::max(miss - kOffsetRounding, Floats(0));
    return of_shapes_ - xsimd::select(is_known, least * least * cutoff_.pixels, Floats(0));
  }

 private:
  /// A dozen roundings of offsets, which are at most 5 * 255.
  static constexpr float kOffsetRounding = 0x1p-9F;

  const Cutoff& cutoff_;
  Floats products_;
  Floats margins_;
  Floats steps_per_product_;
  Floats most_steps_;
  Floats steps_;
  Floats scales_;
  Floats of_shapes_;
};

}  // namespace pyfic::PYFIC_ISA
