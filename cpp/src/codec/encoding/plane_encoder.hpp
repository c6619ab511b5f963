#pragma once

#include "codec/encoding/effort.hpp"
#include "codec/encoding/plan/compensation.hpp"
#include "codec/encoding/rendering.hpp"

namespace pyfic::codec {

struct PlaneInput {
  /// Extended.
  const Plane& plane;
  /// For a chroma plane the decoded luma, and otherwise null.
  const Plane* luma;
  Tradeoff tradeoff;
  /// Whether to return the decoded plane.
  bool wants_decoded;
};

struct CodedPlane {
  /// In runs, as the threads recorded them.
  std::vector<std::vector<Symbol>> symbols;
  /// Only if it was wanted.
  Plane decoded;
};

/// Codes one plane of one tile. It keeps its search and its filter, so that coding again at a
/// nearby lambda costs a fraction.
class PlaneEncoder {
 public:
  /// Searches, plans and fits.
  CodedPlane encode(const PlaneInput& input, const Effort& effort, const Execution& execution);

  /// Plans again, with what encode() found.
  CodedPlane encode_again(const PlaneInput& input, const Effort& effort,
                          const Execution& execution);

 private:
  /// What coding the plane once has taught. Both are empty before that.
  struct Draft {
    Plane attractor;
    /// The plane, less what the filters will add.
    Plane target;

    [[nodiscard]] const Plane& attractor_of(const PlaneInput& input) const {
      return attractor.empty() ? input.plane : attractor;
    }
    [[nodiscard]] const Plane& target_of(const PlaneInput& input) const {
      return target.empty() ? input.plane : target;
    }
  };

  Plan search_and_plan(const PlaneInput& input, const Draft& draft, const Trials& trials,
                       const Execution& execution);
  Draft redraft(const PlaneInput& input, const Draft& draft, const Effort& effort,
                const Execution& execution);
  /// Plans again with fewer maps while they decode worse than they promised.
  Rendering render_checked(const PlaneInput& input, const Plane& target, const Effort& effort,
                           Plan& plan, const Execution& execution);
  /// Takes the symbols out of the plan.
  CodedPlane finish(Plan& plan, const Tradeoff& tradeoff, Plane decoded);

  MapCandidates candidates_;
  Compensation compensation_;
  /// Without its leaves.
  PlaneCode code_;
};

}  // namespace pyfic::codec
