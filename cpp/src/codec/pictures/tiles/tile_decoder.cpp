#include "codec/pictures/tiles/tile_decoder.hpp"

#include "base/parallel.hpp"

namespace pyfic::codec {
namespace {

/// The maps add this many octaves; any further enlargement is interpolation.
constexpr int kMostZooms = 2;
/// From this reduction on, the filter and the later passes change too little to see.
constexpr double kThumbnailPitch = 4;

/// An outlier is no mean of its surroundings, so each pixel takes what lies under its centre.
Outliers sampled(const Outliers& outliers, const Sampling& down, const Sampling& across) {
  const auto under = [](const Sampling& sampling, int i, int size) {
    return std::clamp(
        static_cast<int>((sampling.first + i + 0.5) * sampling.pitch) - sampling.origin, 0,
        size - 1);
  };
  Outliers result;
  for (int y = 0; y < down.count && !outliers.mask.empty(); ++y) {
    const int row = under(down, y, outliers.mask.height());
    for (int x = 0; x < across.count; ++x) {
      const int column = under(across, x, outliers.mask.width());
      if (!is_clear(outliers.mask.row(row)[column]))
        result.add({down.count, across.count}, y, x, outliers.values.row(row)[column]);
    }
  }
  return result;
}

bool is_constant(const Plane& plane) {
  for (int y = 0; y < plane.height(); ++y) {
    if (std::count(plane.row(y), plane.row(y) + plane.width(), plane.row(0)[0]) < plane.width())
      return false;
  }
  return true;
}

/// The samples of a whole tile, packed at the header's depth. The planes stay as they are.
std::vector<std::uint16_t> samples_of(const std::optional<PaletteTile>& palette, Planes& tile,
                                      const Header& header) {
  const Rect whole{0, 0, tile.planes[0].height(), tile.planes[0].width()};
  std::vector<std::uint16_t> samples(tile.planes.size() * whole.height * whole.width);
  if (palette) {
    store_palette(*palette, header.layout, whole, samples.data(), whole.width);
    return samples;
  }
  std::vector<Plane> kept(tile.planes.size());
  std::ranges::transform(tile.planes, kept.begin(), &Plane::copy);
  store_planes(tile, header, whole, samples.data(), whole.width);
  tile.planes = std::move(kept);
  return samples;
}

int seam_step_of(const TileCode& code) {
  return code.palette ? -1 : seam_step(code.planes[0].step_index, code.planes[0].profile);
}

}  // namespace

std::vector<Plane> render_planes(TileCode& tile, const Header& header, int most_passes,
                                 bool restores) {
  std::vector<Plane> planes;
  planes.reserve(tile.planes.size());
  for (PlaneCode& code : tile.planes) {
    const bool is_chroma = header.is_chroma(static_cast<int>(planes.size()));
    Plane plane =
        attractor_of(code, is_chroma ? planes.data() : nullptr, std::min(code.passes, most_passes));
    if (restores) plane = restore_plane(std::move(plane), code, tile.shades);
    planes.push_back(std::move(plane));
  }
  apply_copies(tile.copies, planes);
  return planes;
}

Planes planes_of(const PaletteTile& palette, Header header) {
  const Rect whole{0, 0, palette.indices.height(), palette.indices.width()};
  header.layout = {whole.height, whole.width, header.layout.channels, header.layout.depth};
  std::vector<std::uint16_t> samples(std::size_t{1} * whole.height * whole.width *
                                     header.layout.channels);
  store_palette(palette, header.layout, whole, samples.data(), whole.width);
  return load_planes(samples.data(), header, whole, false);
}

int seam_step(int step_index, const Profile& profile) {
  return scaled_step(Steps(step_index)[0], profile.offset(2 * kLeastMappedLog));
}

TileCode read_tile(std::span<const std::uint8_t> bytes, const Header& header, const Rect& tile,
                   const Execution& execution, const ReadRoot& read_one) {
  const Pair size{tile.height, tile.width};
  RangeReader input(bytes);
  TileCode code{.copies = Copies(size), .shades = Shades(size)};
  if (header.version >= 2 && input.code_uniform(2, 0) == 1) {
    code.palette = read_palette_tile(input, size, header.layout);
  } else {
    code_overlays(input, header, size, code.overlays, code.copies, code.shades);
    for (int plane = 0; plane < header.layout.channels; ++plane) {
      code.planes.push_back(
          read_plane(input, size, header.is_chroma(plane), code.shades, header.version, read_one));
      report_progress(execution, plane + 1, header.layout.channels);
    }
  }
  input.finish();
  return code;
}

DecodedTile render_tile(TileCode code, const Header& header) {
  if (code.palette) return {.palette = std::move(code.palette)};
  return {{render_planes(code, header), std::move(code.overlays)}, seam_step_of(code)};
}

DecodedTile render_tile(TileCode code, const Header& header, const Sampling& down,
                        const Sampling& across, const Execution& execution) {
  const double pitch = std::min(down.pitch, across.pitch);
  const bool is_thumbnail = pitch >= kThumbnailPitch;
  const int passes = is_thumbnail ? (pitch >= 2 * kThumbnailPitch ? 2 : 3) : kMaxPasses;
  Planes tile = code.palette ? planes_of(*code.palette, header)
                             : Planes{render_planes(code, header, passes, !is_thumbnail),
                                      std::move(code.overlays)};
  auto& [planes, overlays] = tile;
  std::vector<std::uint16_t> unscaled;
  if (header.has_alpha()) {
    merge_coverage(planes.back(), overlays.coverage);
    if (!is_constant(planes.back())) unscaled = samples_of(code.palette, tile, header);
  }
  overlays.coverage = {};
  for (Outliers& outliers : overlays.outliers) outliers = sampled(outliers, down, across);

  const int channels = header.layout.channels;
  for (int index = 0; index < channels; ++index) {
    Plane& plane = planes[index];
    // The alpha plane's maps know nothing of the mask.
    const int zooms = index < header.colours() && !code.palette ? kMostZooms : 0;
    int level = 0;
    for (; level < zooms && pitch * (1 << level) < 0.8; ++level)
      plane = zoom(plane, code.planes[index].leaves, level);
    const auto zoomed = [level](const Sampling& sampling) {
      return Sampling{sampling.first, sampling.count, sampling.pitch * (1 << level),
                      sampling.origin << level};
    };
    plane = rescale(plane, zoomed(down), zoomed(across), nth_stage(execution, index, channels));
  }
  return {std::move(tile), seam_step_of(code), std::nullopt, std::move(unscaled)};
}

}  // namespace pyfic::codec
