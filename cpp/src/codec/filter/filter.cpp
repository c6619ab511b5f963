#include "codec/filter/filter.hpp"

namespace pyfic::codec {

constexpr Filter kDefaultFilter = {
#include "codec/filter/default_taps.inc"
};

Plane restore(const Plane& attractor, std::span<const Leaf> leaves, const Filter& filter,
              const Steps& steps) {
  Plane restored(attractor.height(), attractor.width());
  // The last vector of a row reads classes beyond its end, which the last leaf has overrun.
  PYFIC_DISPATCH(paint_classes)(leaves.data(), leaves.size(), restored.row(0), restored.stride());
  FilterJob job{attractor.row(0),
                restored.row(0),
                restored.stride(),
                restored.height(),
                restored.width(),
                clip_limit(steps),
                {}};
  for (int kind = 0; kind < kFilterClasses; ++kind)
    for (int tap = 0; tap < kTapCount; ++tap) job.taps[tap][kind] = filter[kind][tap];
  PYFIC_DISPATCH(run_filter)(job);
  return restored;
}

}  // namespace pyfic::codec
