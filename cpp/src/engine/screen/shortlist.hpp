#pragma once

// The vector side of a Screen, for kernel files only.

#include <bit>

#include "base/vectors.hpp"
#include "engine/screen/screen.hpp"

namespace pyfic::PYFIC_ISA {

/// A product as the scales see it: its sign counts only if they are all positive.
inline Floats usable(const Bar& bar, Floats product) {
  return bar.has_negative_scales ? xsimd::abs(product) : product;
}

/// `products` are at least usable(<r, d>). The gain is a parabola in the scale, so the level
/// nearest to its peak is the best. kNoDomain gains minus infinity or NaN.
inline Floats gains(const Bar& bar, Floats products, Floats norms) {
  const Floats energy = norms * norms * (1 - kScreenSlack);
  const Floats peak = products / xsimd::fma(energy, Floats(bar.scale_step), Floats(1e-20F));
  const Floats steps = xsimd::clip(peak, Floats(bar.least_steps), Floats(bar.most_steps));
  const Floats scale = xsimd::nearbyint(steps) * bar.scale_step;
  return scale * xsimd::fnma(scale, energy, products + products) +
         xsimd::select(steps < 0.49F, Floats(bar.gain_of_zero), Floats(0));
}

/// Collects vectors of candidates, so that the most promising is scored first and raises the bar
/// for the others.
template <int kCapacity>
class Shortlist {
 public:
  explicit Shortlist(const Bar& bar) : bar_(bar) {}

  [[nodiscard]] int room() const { return kCapacity - size_; }

  void add(Floats gain, std::size_t first_place) {
    const auto passes = gain >= bar_.needed_gain;
    gains_[size_] = xsimd::select(passes, gain, Floats(-kNoDomain));
    first_places_[size_] = first_place;
    size_ += xsimd::any(passes) ? 1 : 0;
  }

  /// Calls offer(place) for those with the greatest gain, and returns that.
  template <class Offer>
  float offer_best(const Offer& offer) {
    Floats best(-kNoDomain);
    for (int i = 0; i < size_; ++i) best = xsimd::max(best, gains_[i]);
    const float top = xsimd::reduce_max(best);
    for (int i = 0; i < size_; ++i) offer_lanes(i, (gains_[i] == top).mask(), offer);
    return top;
  }

  /// Offers the best, then the others that still reach the bar in their turn, and empties the list.
  template <class Offer>
  void flush(const Offer& offer) {
    if (size_ == 0) return;
    const float top = offer_best(offer);
    for (int i = 0; i < size_; ++i) {
      offer_lanes(i, ((gains_[i] >= bar_.needed_gain) & (gains_[i] != top)).mask(), offer);
    }
    size_ = 0;
  }

 private:
  template <class Offer>
  void offer_lanes(int vector, std::uint64_t lanes, const Offer& offer) {
    for (; lanes != 0; lanes &= lanes - 1) {
      offer(first_places_[vector] + std::countr_zero(lanes));
    }
  }

  const Bar& bar_;
  int size_ = 0;
  Floats gains_[kCapacity];
  std::size_t first_places_[kCapacity];
};

}  // namespace pyfic::PYFIC_ISA
