#pragma once

#include "base/resample.hpp"
#include "codec/syntax/leaf.hpp"
#include "pyfic/execution.hpp"

namespace pyfic::codec {

/// The filter of rescale(), for a source of `size`.
Resampler rescaler(const Sampling& sampling, int size);

/// Enlarges with Keys's six-point cubic and shrinks by area, in integers. Edges repeat.
Plane rescale(const Plane& source, const Sampling& down, const Sampling& across,
              const Execution& execution = {});

}  // namespace pyfic::codec
