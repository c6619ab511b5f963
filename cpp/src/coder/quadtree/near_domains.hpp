#pragma once

// The domains round a range's own centre, whose addresses are cheap. Their bits differ as much as
// their errors do, so they are scanned by the sum of both, which no search of the engine ranks by.

#include "coder/quadtree/near_window.hpp"
#include "coder/quadtree/squares.hpp"

namespace pyfic::coder {

/// A picture laid out for cheapest_in_window().
class NearPlanes {
 public:
  NearPlanes(GrayView source, int step);

  /// The pixels between neighbouring domains of a window: 2, or 1 if the pool's step is odd.
  [[nodiscard]] int pitch() const { return pitch_; }
  /// Points `window` at the domain with this corner.
  void aim(NearWindow& window, int y, int x) const;

 private:
  int pitch_;
  std::ptrdiff_t stride_;
  std::vector<std::uint32_t> pairs_;
  std::vector<std::uint32_t> sums_;
  std::vector<std::uint32_t> squares_;
};

/// A range with an isometry undone, as a NearWindow has it.
struct CentredRange {
  const std::int16_t* pixels;
  Shape shape;
  float sum;
  /// |r|^2.
  float variation;
};

/// Scans windows at one set of prices.
class NearScan {
 public:
  /// Keeps references to `planes` and `setting`.
  NearScan(const NearPlanes& planes, const Setting& setting, const Prices& prices, float lambda);

  /// The cheapest domain in a window of at most `side` x `side`, if its error, address and scale
  /// cost less than `to_beat`.
  [[nodiscard]] std::optional<Candidate> cheapest(const CentredRange& range, const Rect& box,
                                                  int isometry, int side, float to_beat) const;

 private:
  /// The costs reach this many domains to each side of the centred one.
  static constexpr int kReach = 128;
  using Costs = std::array<float, 2 * kReach>;

  const NearPlanes& planes_;
  const Setting& setting_;
  std::array<Costs, stream::kSizeClasses> row_costs_{};
  std::array<Costs, stream::kColumnClasses> column_costs_{};
  std::array<std::uint8_t, 2 * kReach> column_classes_{};
  std::vector<float> scales_;
  std::array<std::vector<float>, stream::kSizeClasses> scale_costs_;
};

}  // namespace pyfic::coder
