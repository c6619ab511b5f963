
#include "base/require.hpp"
#include "engine/patches/fft/spectral_tile.hpp"

namespace pyfic {
namespace patches {
namespace {

double gain_of_finite(const Pixels& pixels, std::span<const std::uint8_t> mask, const char* name) {
  // Each sample counts as a pixel, since a template's mask has a flag for each.
  const Pixels samples{pixels.data, pixels.height, pixels.width * pixels.channels, 1};
  const SampleStats stats(samples, mask);
  require(stats.is_finite.empty(), std::string(name) + " has NaN or infinite values");
  const double gain = safe_gain(stats.peak);
  check_gain(samples, mask, gain);
  return gain;
}

Patch patch_of(const Pixels& pattern, std::span<const std::uint8_t> mask) {
  Cutout<double> samples;
  samples.reset(frame_of(pattern), pattern.channels);
  read(pattern, gain_of_finite(pattern, mask, "the template"), samples);
  Patch patch(Metric::kNcc, {pattern.height, pattern.width}, pattern.channels, true);
  if (!mask.empty())
    patch.set_mask(mask.data(), {1, samples.stride() * pattern.channels, pattern.channels});
  patch.load(samples, {});
  return patch;
}

/// Scores one by one those candidates that are too faint beside the rest of their tile.
void mend_unsure(const Patch& patch, SpectralTile& tile, int first_plane, View<double> scores,
                 Worker& worker) {
  const Cutout<double>& samples = tile.samples();
  for (int y = 0; y < scores.height; ++y) {
    for (int x = 0; x < scores.width; ++x) {
      if (scores(y, x) != kUnsureScore) continue;
      const Place corner{samples.rect().y + y, samples.rect().x + x};
      scores(y, x) = std::max(1 - patch.distance(samples, corner, {0, 0}, first_plane), -1.0);
      worker.poll();
    }
  }
}

void score_tiles(const Pixels& image, const Patch& patch, const Rect& corners,
                 std::span<double> scores, const Execution& execution) {
  const double gain = gain_of_finite(image, {}, "the image");
  if (patch.view().spread <= 0) {
    std::ranges::fill(scores, 0);
    return;
  }
  const Tiling tiling(corners, patch.shape());
  const int planes = patch.view().planes;
  // A task takes some of the planes of scores, which bounds its memory.
  const int depth = image.channels - planes + 1;
  const int layer = std::max(planes, 8);
  const std::size_t layers = (depth + layer - 1) / layer;
  const auto score = [&](std::size_t task, SpectralTile& tile, Worker& worker) {
    const Rect rect = tiling.tiles[task / layers];
    const int first = static_cast<int>(task % layers) * layer;
    const int count = std::min(layer, depth - first);
    tile.load(rect, first, count + planes - 1, true);
    for (int plane = 0; plane < count; ++plane) {
      const std::size_t row = static_cast<std::size_t>(first + plane) * corners.height + rect.y;
      const View<double> part{&scores[row * corners.width + rect.x], rect.height, rect.width,
                              corners.width};
      if (PYFIC_DISPATCH(write_scores)(tile.estimate(patch, plane, worker), part))
        mend_unsure(patch, tile, plane, part, worker);
    }
  };
  parallel_with<SpectralTile>(tiling.tiles.size() * layers, execution, score, image,
                              std::span<const std::uint8_t>{}, gain, tiling.size, patch.shape());
}

}  // namespace
}  // namespace patches

void match_template(const Pixels& image, const Pixels& pattern, std::span<const std::uint8_t> mask,
                    std::span<double> scores, const Execution& execution) {
  patches::check_pixels(image, "the image");
  patches::check_pixels(pattern, "the template");
  const Rect corners{0, 0, image.height - pattern.height + 1, image.width - pattern.width + 1};
  const int depth = image.channels - pattern.channels + 1;
  require(!is_empty(corners) && depth >= 1, "the template is larger than the image");
  require(mask.empty() || std::ssize(mask) == shape_of(pattern).area() * pattern.channels,
          "the mask must have a flag for each of the template's samples");
  require(std::ssize(scores) == shape_of(corners).area() * depth,
          "scores must have one for each place of the template");
  patches::score_tiles(image, patches::patch_of(pattern, mask), corners, scores, execution);
}

}  // namespace pyfic
