#include "codec/decoding/filter.hpp"

namespace pyfic::codec {

constexpr Filter kUsualFilter = {
#include "codec/decoding/usual_taps.inc"
};

Plane restore(const Plane& attractor, std::span<const Leaf> leaves, const Filter& filter,
              int limit) {
  Plane restored(attractor.height(), attractor.width());
  PYFIC_DISPATCH(paint_classes)(leaves.data(), leaves.size(), restored.row(0), restored.stride());
  FilterJob job{attractor.row(0),
                restored.row(0),
                restored.stride(),
                restored.height(),
                restored.width(),
                limit,
                {}};
  for (int kind = 0; kind < kFilterClasses; ++kind)
    for (int tap = 0; tap < kTapCount; ++tap) job.taps[tap][kind] = filter[kind][tap];
  PYFIC_DISPATCH(run_filter)(job);
  return restored;
}

}  // namespace pyfic::codec
