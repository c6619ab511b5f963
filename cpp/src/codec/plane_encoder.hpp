#pragma once

#include "codec/effort.hpp"
#include "codec/plan/compensation.hpp"
#include "codec/plane_code.hpp"

namespace pyfic::codec {

struct PlaneInput {
  /// Extended.
  const Plane& plane;
  bool is_chroma;
  /// For a chroma plane the decoded luma, and otherwise null.
  const Plane* luma;
  Tradeoff tradeoff;
  /// Whether to return the decoded plane.
  bool wants_decoded;
};

/// Codes one plane of one tile. It keeps its search and its filter, so that coding again at a
/// nearby lambda costs a fraction.
class PlaneEncoder {
 public:
  /// Searches, plans and fits.
  Plane encode(const PlaneInput& input, const Effort& effort, RangeWriter& output,
               const Execution& execution);

  /// Plans again, with what encode() found.
  Plane encode_again(const PlaneInput& input, const Effort& effort, RangeWriter& output,
                     const Execution& execution);

 private:
  void write_finish(Contexts& contexts, RangeWriter& output);

  Candidates candidates_;
  Compensation compensation_;
  /// Without its leaves.
  PlaneCode code_;
};

}  // namespace pyfic::codec
