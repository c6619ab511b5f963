#pragma once

#include "codec/decoding/plane_code.hpp"
#include "codec/encoding/costs/tradeoff.hpp"
#include "pyfic/execution.hpp"

namespace pyfic::codec {

/// The filter that best turns `attractor`, which must have been extended, into `original`, counting
/// the bits of its taps. It looks at about `budget` pixels of each class.
Filter fit_filter(const Plane& original, const Plane& attractor, const PlaneCode& code,
                  const Tradeoff& tradeoff, int budget, const Execution& execution);

}  // namespace pyfic::codec
