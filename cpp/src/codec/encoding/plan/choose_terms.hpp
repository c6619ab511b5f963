#pragma once

#include "codec/encoding/costs/tradeoff.hpp"
#include "codec/encoding/plan/spectra.hpp"
#include "codec/syntax/terms.hpp"

namespace pyfic::codec {

const Secants& secants();

/// Quantizes the terms of one leaf at a time, weighing each index's error against its price.
class TermChooser {
 public:
  TermChooser(const CutScales& scales, const Prices& prices) : scales_(scales), prices_(prices) {}

  /// From now on, errors count this many times.
  void emphasize(float emphasis) { step_cost_ = emphasis * scales_.term_cost(); }

  /// To be filled with what the terms should add up to, whatever its mean.
  Square& pixels() { return sums_; }

  /// Returns the cost. `model` must have been started, and `gain` is that of the leaf's shade.
  float choose(TermModel& model, const Pair& log, float gain, Terms& terms);

 private:
  /// Returns the cost of the terms that are surely 0.
  float list_wanted(const TermModel& model, const Pair& log, float gain);
  float quantize(TermModel& model, Terms& terms) const;

  const CutScales& scales_;
  const Prices& prices_;
  float step_cost_ = scales_.term_cost();
  Square sums_{};
  Square half_{};
  /// By place, the steps from each prediction to its term, or 0 if the index surely is.
  std::array<float, std::size_t{kMostTerms} * kTermStride> wanted_{};
  /// That of the last band with any other.
  int last_frequency_ = 0;
};

}  // namespace pyfic::codec
