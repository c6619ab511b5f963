#pragma once

#include "engine/patches/problem.hpp"

namespace pyfic::patches {

/// What transforms say of a patch and a rectangle of candidates. Rows may be read in whole vectors.
struct Correlations {
  /// The inner products of the two, and the candidates' sums of squares. For a centred metric both
  /// are centred, and for kNcc the patch has the length 1 and a flat candidate an infinite sum.
  const double* products;
  const double* energies;
  std::ptrdiff_t stride;
  int height;
  int width;
  double patch_energy;
  /// The most by which that, each product and each energy is off.
  double patch_margin;
  double product_margin;
  double energy_margin;
};

/// The sum of a plane's squares, and its largest magnitude.
struct Magnitudes {
  double energy;
  double peak;
};

/// Takes `level` from each sample.
PYFIC_KERNEL(Magnitudes subtract(double level, double* samples, std::ptrdiff_t count))

/// Takes `weight` times the squares of `sums` from `energies`, and returns the least that is left.
PYFIC_KERNEL(double subtract_squares(const double* sums, double weight, View<double> energies))

/// Writes a bound for each candidate, row after row, that its distance is not below. It is usually
/// that distance itself, since both are rounded. With negated margins, it is one from above.
PYFIC_KERNEL(void bound_distances(const Correlations& correlations, Metric metric,
                                  const Rounding& rounding, double* bounds))

/// What a score becomes if the margins allow it an error of more than a half of 0.001.
inline constexpr double kUnsureScore = 2;

/// Writes the correlation coefficients, and returns whether any is kUnsureScore.
PYFIC_KERNEL(bool write_scores(const Correlations& correlations, View<double> scores))

}  // namespace pyfic::patches
