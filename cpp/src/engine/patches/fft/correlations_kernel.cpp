#include "engine/patches/fft/correlations.hpp"
#include "engine/patches/formulas.hpp"

namespace pyfic::patches::PYFIC_ISA {
namespace {

template <class Bound>
void write_bounds(const Correlations& correlations, const Rounding rounding, double* bounds,
                  const Bound& bound) {
  for (std::ptrdiff_t y = 0; y < correlations.height; ++y, bounds += correlations.width) {
    const double* products = correlations.products + y * correlations.stride;
    const double* energies = correlations.energies + y * correlations.stride;
    for (int x = 0; x < correlations.width; x += kDoubles) {
      rounded(bound(Doubles::load_unaligned(products + x), Doubles::load_unaligned(energies + x)),
              rounding)
          .store_unaligned(bounds + x);
    }
  }
}

}  // namespace

Magnitudes subtract(double level, double* samples, std::ptrdiff_t count) {
  Doubles energies(0);
  Doubles peaks(0);
  const std::ptrdiff_t whole = count / kDoubles * kDoubles;
  for (std::ptrdiff_t i = 0; i < whole; i += kDoubles) {
    const Doubles sample = Doubles::load_unaligned(samples + i) - level;
    sample.store_unaligned(samples + i);
    energies += sample * sample;
    peaks = xsimd::max(peaks, xsimd::abs(sample));
  }
  for (std::ptrdiff_t i = whole; i < count; ++i) {
    const Doubles sample(samples[i] -= level);
    energies += sample * sample / kDoubles;
    peaks = xsimd::max(peaks, xsimd::abs(sample));
  }
  return {xsimd::reduce_add(energies), xsimd::reduce_max(peaks)};
}

double subtract_squares(const double* sums, double weight, View<double> energies) {
  Doubles least(kInfinity);
  for (std::ptrdiff_t y = 0; y < energies.height; ++y) {
    for (int x = 0; x < energies.width; x += kDoubles) {
      const std::ptrdiff_t i = y * energies.stride + x;
      const Doubles sum = Doubles::load_aligned(sums + i);
      const Doubles energy = Doubles::load_aligned(energies.data + i) - sum * sum * weight;
      energy.store_aligned(energies.data + i);
      const auto is_inside = load_doubles(kLaneNumbers) < Doubles(energies.width - x);
      least = xsimd::min(least, xsimd::select(is_inside, energy, Doubles(kInfinity)));
    }
  }
  return xsimd::reduce_min(least);
}

PYFIC_FLATTEN void bound_distances(const Correlations& correlations, Metric metric,
                                   const Rounding& rounding, double* bounds) {
  const Doubles product_margin(correlations.product_margin);
  const Doubles energy_margin(correlations.energy_margin);
  if (metric != Metric::kNcc) {
    const Doubles base =
        correlations.patch_energy - correlations.patch_margin - 2 * product_margin - energy_margin;
    return write_bounds(correlations, rounding, bounds, [&](Doubles product, Doubles energy) {
      return base + energy - 2 * product;
    });
  }
  write_bounds(correlations, rounding, bounds, [&](Doubles product, Doubles energy) {
    // The correlation is highest with the least energy if it is positive, and else with the most.
    product += product_margin;
    energy += xsimd::select(product > Doubles(0), -energy_margin, energy_margin);
    return 1 - product / xsimd::sqrt(xsimd::max(energy, Doubles(kLeastDouble)));
  });
}

// With V the energy, the margins move a score by product_margin / sqrt(V) and energy_margin / 2V.
PYFIC_FLATTEN bool write_scores(const Correlations& correlations, View<double> scores) {
  const double root = 4000 * correlations.product_margin;
  const Doubles least(root * root + 2000 * correlations.energy_margin + kLeastDouble);
  std::uint64_t unsure = 0;
  for (std::ptrdiff_t y = 0; y < correlations.height; ++y) {
    double* row = scores.data + y * scores.stride;
    for (int x = 0; x < correlations.width; x += kDoubles) {
      const std::ptrdiff_t i = y * correlations.stride + x;
      const Doubles energy = Doubles::load_aligned(correlations.energies + i);
      const Doubles score = Doubles::load_aligned(correlations.products + i) *
                            inverse_root(xsimd::clip(energy, least, Doubles(kGreatestDouble)));
      const Doubles sure = xsimd::select(energy == kInfinity, Doubles(0),
                                         xsimd::clip(score, Doubles(-1), Doubles(1)));
      const Doubles written = xsimd::select(energy < least, Doubles(kUnsureScore), sure);
      const int count = correlations.width - x;
      if (count >= kDoubles) {
        written.store_unaligned(row + x);
        unsure |= (energy < least).mask();
        continue;
      }
      alignas(64) double tail[kDoubles];
      written.store_aligned(tail);
      for (int lane = 0; lane < count; ++lane) row[x + lane] = tail[lane];
      unsure |= (energy < least).mask() & ((1U << count) - 1);
    }
  }
  return unsure != 0;
}

}  // namespace pyfic::patches::PYFIC_ISA
