#pragma once

#include <optional>

#include "codec/effort.hpp"
#include "codec/plane_code.hpp"

namespace pyfic::codec {

struct PlaneInput {
  const Plane& plane;
  bool is_chroma;
  /// The decoded luma. A chroma plane needs it, unless it reuses a fit.
  const Plane* luma;
};

/// Codes one plane of one tile. It keeps its search and its filter, so that coding again at a
/// nearby lambda costs a fraction.
class PlaneEncoder {
 public:
  /// Searches, plans and fits. Returns the decoded plane if `wants_decoded`.
  Plane encode(const PlaneInput& input, const Tradeoff& tradeoff, const Effort& effort,
               bool wants_decoded, RangeWriter& output, const Execution& execution);

  /// Plans again, with what encode() found.
  void encode_again(const PlaneInput& input, const Tradeoff& tradeoff, const Doubt& doubt,
                    RangeWriter& output, const Execution& execution);

 private:
  void write(const Plan& plan, RangeWriter& output);

  Candidates candidates_;
  /// Without its leaves.
  PlaneCode code_;
};

}  // namespace pyfic::codec
