#pragma once

#include "base/dispatch.hpp"
#include "codec/syntax/leaf.hpp"

namespace pyfic::codec {

/// Where a kernel finds a plane.
struct Canvas {
  Sample* origin;
  std::ptrdiff_t stride;
};

/// Fills each leaf with its mean, plus its detail. Leaves must come in the order of the stream,
/// since each overruns its place.
PYFIC_SLIM_KERNEL(void paint_means(const Leaf* leaves, std::size_t count, const Sample* details,
                                   Canvas plane))
/// Applies each leaf's map in turn, in place. `luma` has the plane's stride.
PYFIC_SLIM_KERNEL(void apply_maps(const Leaf* leaves, std::size_t count, Canvas plane,
                                  const Sample* luma))
/// Over two blocks of one stride.
PYFIC_SLIM_KERNEL(std::uint64_t sum_squared_differences(const Sample* first, const Sample* second,
                                                        std::ptrdiff_t stride, int height,
                                                        int width))

}  // namespace pyfic::codec
