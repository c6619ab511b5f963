#include "engine/screen/gains.hpp"
#include "engine/screen/screen.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

constexpr int kBlockVectors = 4;
constexpr std::size_t kBlock = std::size_t{kBlockVectors} * kFloats;
static_assert(kEstimateBlock % kBlock == 0);

/// The estimates go through each test this many at a time.
constexpr std::size_t kPiece = 1024;
constexpr std::size_t kPieceVectors = kPiece / kFloats;

/// Lists the vectors from `first` to `last` in which some |<r, d>| may reach needed_product * |d|.
std::size_t list_survivors(const Estimates& estimates, std::size_t first, std::size_t last,
                           const Cutoff& cutoff, std::size_t* vectors) {
  std::size_t count = 0;
  if (cutoff.needed_product == 0) {
    for (; first < last; first += kFloats) vectors[count++] = first;
    return count;
  }
  const Floats slope(cutoff.needed_product);
  const Floats floor(-estimates.margin);
  const auto excess = [&, norms = estimates.norms, products = estimates.products](std::size_t i) {
    return xsimd::fnma(slope, Floats::load_aligned(norms + i),
                       xsimd::abs(Floats::load_aligned(products + i)));
  };
  for (; first < last; first += kBlock) {
    Floats excesses[kBlockVectors];
    Floats most;
    unroll<kBlockVectors>([&](int i) {
      excesses[i] = excess(first + i * kFloats);
      most = i == 0 ? excesses[i] : xsimd::max(most, excesses[i]);
    });
    if (xsimd::none(most >= floor)) continue;
    unroll<kBlockVectors>([&](int i) {
      vectors[count] = first + i * kFloats;
      count += xsimd::any(excesses[i] >= floor) ? 1 : 0;
    });
  }
  return count;
}

/// Keeps the vectors with a gain that reaches the cutoff, and writes those gains.
std::size_t weigh_survivors(const Estimates& estimates, const Cutoff& cutoff, std::size_t* vectors,
                            std::size_t count, Floats* gains) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t place = vectors[i];
    const Floats norms = Floats::load_aligned(estimates.norms + place);
    const Gains bounds(cutoff, Floats::load_aligned(estimates.products + place),
                       Floats(estimates.margin), norms * norms * (1 - kScreenSlack));
    const Floats gain = estimates.means != nullptr
                            ? bounds.of_maps(Floats::load_aligned(estimates.means + place))
                            : bounds.of_shapes();
    const auto passes = gain >= cutoff.needed_gain;
    gains[kept] = xsimd::select(passes, gain, Floats(-kNoDomain));
    vectors[kept] = place;
    kept += xsimd::any(passes) ? 1 : 0;
  }
  return kept;
}

}  // namespace

PYFIC_FLATTEN void screen_estimates(const Estimates& estimates, const Places& places,
                                    Screen& screen) {
  for (std::size_t first = 0; first < estimates.count; first += kPiece) {
    const std::size_t last = estimates.count - first < kPiece ? estimates.count : first + kPiece;
    std::size_t vectors[kPieceVectors];
    Floats gains[kPieceVectors];
    std::size_t count = list_survivors(estimates, first, last, screen.cutoff, vectors);
    count = weigh_survivors(estimates, screen.cutoff, vectors, count, gains);
    if (count == 0) continue;
    // The most promising is scored first, and raises the cutoff for the others.
    Floats best(-kNoDomain);
    for (std::size_t i = 0; i < count; ++i) best = xsimd::max(best, gains[i]);
    const float top = xsimd::reduce_max(best);
    const auto offer = [&](std::size_t i, std::uint64_t lanes) {
      for (; lanes != 0; lanes &= lanes - 1)
        screen.offer(places.candidate(estimates.first + vectors[i] + std::countr_zero(lanes)));
    };
    for (std::size_t i = 0; i < count; ++i) offer(i, (gains[i] == top).mask());
    for (std::size_t i = 0; i < count; ++i)
      offer(i, ((gains[i] >= screen.cutoff.needed_gain) & (gains[i] != top)).mask());
  }
}

}  // namespace pyfic::PYFIC_ISA
