#include "base/isometry.hpp"
#include "codec/decoding/rescale.hpp"

namespace pyfic::codec {
namespace {

/// A pixel is the mean of its area, not a point. A sixteenth of the Laplacian makes up for that,
/// so that each 2 x 2 of the result averages nearly to its source.
Plane enlarged(const Plane& plane) {
  const int height = plane.height();
  const int width = plane.width();
  Plane sharpened(height, width);
  for (int y = 0; y < height; ++y) {
    const Sample* above = plane.row(std::max(y - 1, 0));
    const Sample* below = plane.row(std::min(y + 1, height - 1));
    const Sample* row = plane.row(y);
    for (int x = 0; x < width; ++x) {
      const int curve = 4 * row[x] - above[x] - below[x] - row[std::max(x - 1, 0)] -
                        row[std::min(x + 1, width - 1)];
      sharpened.row(y)[x] =
          static_cast<Sample>(std::clamp(row[x] + ((curve + 8) >> 4), 0, kMaxSample));
    }
  }
  return rescale(sharpened, {0, 2 * height, 0.5}, {0, 2 * width, 0.5});
}

Plane halved(const Plane& plane) {
  return rescale(plane, {0, (plane.height() + 1) / 2, 2}, {0, (plane.width() + 1) / 2, 2});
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
    const Rect domain{mapping.domain[kY] << shift, mapping.domain[kX] << shift, height, width};
    const Turned sharp(plane.view(domain), mapping.isometry);
    const Turned soft(blurred.view(domain), mapping.isometry);
    for (int y = 0; y < height; ++y) {
      Sample* row = result.row((leaf.y << shift) + y) + (leaf.x << shift);
      for (int x = 0; x < width; ++x) {
        const int detail = sharp(y, x) - soft(y, x);
        // Three quarters: photographs are not quite as self-similar as their maps say.
        row[x] = static_cast<Sample>(
            std::clamp(row[x] + ((detail * mapping.scale * 3 + 32) >> 6), 0, kMaxSample));
      }
    }
  }
  return result;
}

}  // namespace pyfic::codec
