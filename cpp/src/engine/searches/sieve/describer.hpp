#pragma once

#include "engine/index/frequencies.hpp"
#include "engine/searches/sieve/describe.hpp"

namespace pyfic {

using BlockPointers = std::array<const std::int16_t*, kLeafLanes>;

/// Turns blocks of one shape into unit vectors. It has scratch space, so each thread needs a copy.
class Describer {
 public:
  /// Puts first the coefficients that are strongest in a sample of the domains.
  Describer(const DomainPool& domains, Shape shape, Symmetries symmetries);

  /// The result lasts until the next call. Only domains are given the standard pose and sign.
  const Description& operator()(const BlockPointers& blocks, std::ptrdiff_t stride,
                                bool are_domains);

  [[nodiscard]] Shape shape() const { return shape_; }
  [[nodiscard]] int dimensions() const { return static_cast<int>(order_.size()); }
  [[nodiscard]] int stage_count() const {
    return std::clamp((dimensions() + kStageSize - 1) / kStageSize, 1, kMostStages);
  }
  [[nodiscard]] Symmetries symmetries() const { return symmetries_; }

  /// Bounds both a unit vector's distance from the true one and the relative error of a norm.
  [[nodiscard]] float error() const;

 private:
  Shape shape_;
  Symmetries symmetries_;
  indexed::Frequencies frequencies_;
  std::vector<int> order_;
  PanelStore store_;
  std::vector<PanelRow<float>> work_;
  std::vector<Lanes> coefficients_;
  Description description_{};
};

}  // namespace pyfic
