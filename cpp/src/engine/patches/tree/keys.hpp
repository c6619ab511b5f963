#pragma once

#include "engine/patches/patch.hpp"

namespace pyfic::patches {

/// A key is a patch's strongest cosine coefficients, over its rows, columns and channels, and last
/// the length of all the others, as in the sieve. The basis is orthonormal, so two keys are no
/// further apart than their patches.
inline constexpr int kKeyLength = 16;

/// Makes the keys of a problem's patches, and relates their distances to the metric's.
class KeyMaker {
 public:
  /// The samples of both pictures lie between `least` and `most`.
  KeyMaker(const Problem& problem, double least, double most);

  void write(const Patch& patch, float* key) const;

  /// The squared distance of two keys is below this if their patches' is at most `distance`.
  [[nodiscard]] float reach(double distance) const;

 private:
  /// For each of a patch's values, its weight in each coefficient.
  AlignedVector<double> basis_;
  /// Values less the level, times the scale, lie between -1 and 1.
  double level_;
  double scale_;
  /// The most by which floats can have moved two keys apart.
  double margin_;
};

/// Every instruction set rounds alike.
PYFIC_KERNEL(void project(const PatchView& patch, double level, double scale, const double* basis,
                          float* key))

}  // namespace pyfic::patches
