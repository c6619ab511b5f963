#include "codec/scale/zoom.hpp"

#include <algorithm>
#include <utility>

#include "codec/scale/resample.hpp"

namespace pyfic::codec {
namespace {

Plane enlarged(const Plane& plane) {
  return resample(plane, {0, 2 * plane.height(), 0.5}, {0, 2 * plane.width(), 0.5});
}

Plane halved(const Plane& plane) {
  return resample(plane, {0, (plane.height() + 1) / 2, 2}, {0, (plane.width() + 1) / 2, 2});
}

}  // namespace

Plane zoom(const Plane& plane, std::span<const Leaf> leaves, int level) {
  const Plane blurred = enlarged(halved(plane));
  Plane result = enlarged(plane);
  for (const Leaf& leaf : leaves) {
    const Mapping& mapping = leaf.mapping;
    if (mapping.source < Source::kCentre) continue;
    const int shift = level + 1;
    const int height = 1 << (leaf.log_height + shift);
    const int width = 1 << (leaf.log_width + shift);
    for (int y = 0; y < height; ++y) {
      Sample* row = result.row((leaf.y << shift) + y) + (leaf.x << shift);
      for (int x = 0; x < width; ++x) {
        Pair from{y, x};
        if ((mapping.isometry & 4) != 0) std::swap(from[kY], from[kX]);
        if ((mapping.isometry & 2) != 0) from[kY] = height - 1 - from[kY];
        if ((mapping.isometry & 1) != 0) from[kX] = width - 1 - from[kX];
        for (const int axis : {kY, kX}) from[axis] += mapping.domain[axis] << shift;
        const int detail = plane.row(from[kY])[from[kX]] - blurred.row(from[kY])[from[kX]];
        row[x] = static_cast<Sample>(
            std::clamp(row[x] + ((detail * mapping.scale + 8) >> 4), 0, kMaxSample));
      }
    }
  }
  return result;
}

}  // namespace pyfic::codec
