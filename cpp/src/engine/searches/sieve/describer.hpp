#pragma once

#include <array>
#include <vector>

#include "engine/panel/scanner.hpp"
#include "engine/searches/sieve/describe.hpp"

namespace pyfic {

using BlockPointers = std::array<const std::int16_t*, kLeafLanes>;

/// Turns blocks of one shape into unit vectors. It has scratch space, so each thread needs a copy.
class Describer {
 public:
  /// Puts first the coefficients that are strongest in a sample of the domains.
  Describer(const DomainPool& domains, Shape shape, bool folds_sign);

  /// The result lasts until the next call.
  const Description& operator()(const BlockPointers& blocks, std::ptrdiff_t stride);

  [[nodiscard]] Shape shape() const { return shape_; }
  [[nodiscard]] int dimensions() const { return static_cast<int>(order_.size()); }
  [[nodiscard]] bool folds_sign() const { return folds_sign_; }

  /// Bounds both a unit vector's distance from the true one and the relative error of a norm.
  [[nodiscard]] float error() const;

 private:
  Shape shape_;
  bool folds_sign_;
  std::vector<float> down_;
  std::vector<float> across_;
  std::vector<int> order_;
  PanelStore store_;
  std::vector<Lanes> work_;
  Description description_{};
};

}  // namespace pyfic
