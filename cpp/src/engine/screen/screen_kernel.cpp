#include <bit>

#include "engine/screen/gains.hpp"
#include "engine/screen/screen.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

constexpr int kBlockVectors = 4;
constexpr std::size_t kBlock = std::size_t{kBlockVectors} * kFloats;
static_assert(kEstimateBlock % kBlock == 0);

/// The first block from `start` on in which some |<r, d>| may reach needed_product * |d|.
std::size_t skip_losers(const Estimates& estimates, std::size_t start, const Bar& bar) {
  if (bar.needed_product == 0) return start;
  const Floats slope(bar.needed_product);
  const Floats floor(-estimates.margin);
  const auto excess = [&](std::size_t i) {
    return xsimd::fnma(slope, Floats::load_aligned(estimates.norms + i),
                       xsimd::abs(Floats::load_aligned(estimates.products + i)));
  };
  for (; start < estimates.count; start += kBlock) {
    Floats most = excess(start);
    for (int i = 1; i < kBlockVectors; ++i) most = xsimd::max(most, excess(start + i * kFloats));
    if (xsimd::any(most >= floor)) break;
  }
  return start;
}

/// Collects vectors of candidates, so that the most promising is scored first and raises the bar
/// for the others.
class Shortlist {
 public:
  Shortlist(const Estimates& estimates, const Places& places, Screen& screen)
      : estimates_(estimates), places_(places), screen_(screen) {}

  void add(std::size_t place) {
    const Floats norms = Floats::load_aligned(estimates_.norms + place);
    const Gains gains(screen_.bar, Floats::load_aligned(estimates_.products + place),
                      Floats(estimates_.margin), norms * norms * (1 - kScreenSlack));
    Floats gain = gains.of_shapes();
    if (xsimd::none(gain >= screen_.bar.needed_gain)) return;
    if (estimates_.means != nullptr)
      gain = gains.of_maps(Floats::load_aligned(estimates_.means + place));
    const auto passes = gain >= screen_.bar.needed_gain;
    gains_[size_] = xsimd::select(passes, gain, Floats(-kNoDomain));
    first_places_[size_] = estimates_.first + place;
    size_ += xsimd::any(passes) ? 1 : 0;
    if (size_ == kCapacity) flush();
  }

  /// Offers the best, then the others that still reach the bar in their turn, and empties the list.
  void flush() {
    if (size_ == 0) return;
    Floats best(-kNoDomain);
    for (int i = 0; i < size_; ++i) best = xsimd::max(best, gains_[i]);
    const float top = xsimd::reduce_max(best);
    for (int i = 0; i < size_; ++i) offer(i, (gains_[i] == top).mask());
    for (int i = 0; i < size_; ++i)
      offer(i, ((gains_[i] >= screen_.bar.needed_gain) & (gains_[i] != top)).mask());
    size_ = 0;
  }

 private:
  static constexpr int kCapacity = 128;

  void offer(int vector, std::uint64_t lanes) {
    for (; lanes != 0; lanes &= lanes - 1)
      screen_.offer(places_.candidate(first_places_[vector] + std::countr_zero(lanes)));
  }

  const Estimates& estimates_;
  const Places& places_;
  Screen& screen_;
  int size_ = 0;
  Floats gains_[kCapacity];
  std::size_t first_places_[kCapacity];
};

}  // namespace

void screen_estimates(const Estimates& estimates, const Places& places, Screen& screen) {
  Shortlist shortlist(estimates, places, screen);
  std::size_t place = 0;
  while ((place = skip_losers(estimates, place, screen.bar)) < estimates.count) {
    for (int i = 0; i < kBlockVectors; ++i, place += kFloats) shortlist.add(place);
  }
  shortlist.flush();
}

}  // namespace pyfic::PYFIC_ISA
