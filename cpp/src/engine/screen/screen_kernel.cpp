#include "engine/screen/shortlist.hpp"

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

}  // namespace

void screen_estimates(const Estimates& estimates, const Places& places, Screen& screen) {
  Shortlist<128> shortlist(screen.bar);
  const auto offer = [&](std::size_t place) {
    screen.offer(places.candidate(estimates.first + place));
  };
  std::size_t place = 0;
  while ((place = skip_losers(estimates, place, screen.bar)) < estimates.count) {
    for (int i = 0; i < kBlockVectors; ++i, place += kFloats) {
      const Floats products = usable(screen.bar, Floats::load_aligned(estimates.products + place));
      const Floats norms = Floats::load_aligned(estimates.norms + place);
      shortlist.add(gains(screen.bar, products + estimates.margin, norms), place);
    }
    if (shortlist.room() < kBlockVectors) shortlist.flush(offer);
  }
  shortlist.flush(offer);
}

}  // namespace pyfic::PYFIC_ISA
