#pragma once

// The encoder's own decoding of a plan, by which it settles the passes and the filter.

#include "codec/decoding/plane_code.hpp"
#include "codec/encoding/plan/planner.hpp"

namespace pyfic::codec {

/// Two planes of one size.
double squared_error(const Plane& first, const Plane& second, const Rect& area);

/// Without passes or a filter.
PlaneCode code_of(const Plan& plan, const Plane& target, const Tradeoff& tradeoff);

struct Rendering {
  /// Applies the maps for as many passes as bring the attractor notably nearer to `target`.
  Rendering(const Plan& plan, const Plane& target, const Plane* luma, const Tradeoff& its_tradeoff,
            int max_passes);

  /// May also apply the filter on cells to the attractor.
  void choose_filter(const Plane& original, int budget, const Execution& execution);

  /// What the decoder will show, once the filter is chosen.
  [[nodiscard]] Plane restored() const;

  Tradeoff tradeoff;
  PlaneCode code;
  Plane attractor;
  /// The attractor's squared error, before any filter.
  double error = 0;
};

/// The filter that best turns `attractor`, which must have been extended, into `original`, counting
/// the bits of its taps. It looks at about `budget` pixels of each class.
Filter fit_filter(const Plane& original, const Plane& attractor, const PlaneCode& code,
                  const Tradeoff& tradeoff, int budget, const Execution& execution);

}  // namespace pyfic::codec
