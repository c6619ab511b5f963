#include "codec/pictures/tile_decoder.hpp"

#include <algorithm>
#include <utility>

#include "codec/decoding/zoom.hpp"

namespace pyfic::codec {
namespace {

/// The maps add this many octaves; any further enlargement is interpolation.
constexpr int kMostZooms = 2;
/// From this reduction on, the filter and the later passes change too little to see.
constexpr double kThumbnailPitch = 4;

std::vector<Plane> render_planes(const TileCode& tile, const Header& header, int most_passes,
                                 bool restores) {
  std::vector<Plane> planes;
  planes.reserve(tile.planes.size());
  for (const PlaneCode& code : tile.planes) {
    const bool is_chroma = header.is_chroma(static_cast<int>(planes.size()));
    Plane plane =
        attractor_of(code, is_chroma ? planes.data() : nullptr, std::min(code.passes, most_passes));
    if (restores) plane = restore_plane(std::move(plane), code);
    planes.push_back(std::move(plane));
  }
  return planes;
}

}  // namespace

TileCode read_tile(std::span<const std::uint8_t> bytes, const Header& header, const Rect& tile,
                   const Execution& execution) {
  RangeReader input(bytes);
  TileCode code;
  if (header.has_alpha()) {
    code.coverage = CoverageMask(tile.height, tile.width);
    code_coverage(input, code.coverage);
  }
  for (int plane = 0; plane < header.layout.channels; ++plane) {
    code.planes.push_back(read_plane(input, {tile.height, tile.width}, header.is_chroma(plane)));
    if (execution.progress) execution.progress((plane + 1.0) / header.layout.channels);
  }
  input.finish();
  return code;
}

Planes render_tile(TileCode& code, const Header& header) {
  return {render_planes(code, header, kMaxPasses, true), std::move(code.coverage)};
}

Planes render_tile(TileCode& code, const Header& header, const Sampling& down,
                   const Sampling& across, const Execution& execution) {
  const double pitch = std::min(down.pitch, across.pitch);
  const bool is_thumbnail = pitch >= kThumbnailPitch;
  const int passes = is_thumbnail ? (pitch >= 2 * kThumbnailPitch ? 2 : 3) : kMaxPasses;
  std::vector<Plane> planes = render_planes(code, header, passes, !is_thumbnail);
  if (header.has_alpha()) merge_coverage(planes.back(), code.coverage);

  const int channels = header.layout.channels;
  for (int index = 0; index < channels; ++index) {
    Plane& plane = planes[index];
    // The alpha plane's maps know nothing of the mask.
    const int zooms = index < header.colours() ? kMostZooms : 0;
    int level = 0;
    for (; level < zooms && pitch * (1 << level) < 0.8; ++level)
      plane = zoom(plane, code.planes[index].leaves, level);
    const auto zoomed = [level](const Sampling& sampling) {
      return Sampling{sampling.first, sampling.count, sampling.pitch * (1 << level),
                      sampling.origin << level};
    };
    plane =
        rescale(plane, zoomed(down), zoomed(across),
                execution.stage(static_cast<double>(index) / channels, (index + 1.0) / channels));
  }
  return {std::move(planes), {}};
}

}  // namespace pyfic::codec
