#include "base/require.hpp"
#include "engine/patches/fft/template_tile.hpp"

namespace pyfic {
namespace patches {
namespace {

double gain_of_finite(const Pixels& pixels, std::span<const std::uint8_t> mask, const char* name) {
  // With a flag for each sample, each counts as a pixel.
  const int apart = std::ssize(mask) > shape_of(pixels).area() ? pixels.channels : 1;
  const Pixels samples{pixels.data, pixels.height, pixels.width * apart, pixels.channels / apart};
  SampleStats stats;
  stats.add(samples, mask, frame_of(samples));
  require(stats.is_finite, std::string(name) + " has NaN or infinite values");
  const double gain = safe_gain(stats.peak);
  check_gain(samples, mask, gain);
  return gain;
}

}  // namespace
}  // namespace patches

void match_template(const Pixels& image, const Pixels& pattern, std::span<const std::uint8_t> mask,
                    std::span<double> scores, const Execution& execution,
                    const TemplateOptions& options) {
  using namespace patches;
  check_pixels(image, "the image");
  check_pixels(pattern, "the template");
  const Rect corners{0, 0, image.height - pattern.height + 1, image.width - pattern.width + 1};
  const int depth = image.channels - pattern.channels + 1;
  require(!options.has_colours || depth == 1,
          "the image and the template must have as many colours");
  require(!is_empty(corners) && depth >= 1, "the template is larger than the image");
  const auto fits = [&](std::span<const std::uint8_t> flags, const Pixels& pixels) {
    return flags.empty() || std::ssize(flags) == shape_of(pixels).area() *
                                                     (options.has_colours ? 1 : pixels.channels);
  };
  require(fits(mask, pattern), "the mask must have a flag for each of the template's samples");
  require(fits(options.image_mask, image),
          "image_mask must have a flag for each of the image's samples");
  require(options.min_overlap >= 0 && options.min_overlap <= 1, "min_overlap must be from 0 to 1");
  require(std::ssize(scores) == shape_of(corners).area() * depth,
          "scores must have one for each place of the template");
  const Template wanted(pattern, gain_of_finite(pattern, mask, "the template"), mask, options);
  const double gain = gain_of_finite(image, options.image_mask, "the image");
  if (wanted.patch.view().spread <= 0) {
    std::ranges::fill(scores, 0);
    return;
  }
  const Tiling tiling(corners, shape_of(pattern));
  // A task takes some of the planes of scores, which bounds its memory.
  const int layer = std::max(pattern.channels, 8);
  const std::size_t layers = (depth + layer - 1) / layer;
  const auto score = [&](std::size_t task, TemplateTile& tile, Worker& worker) {
    const Rect rect = tiling.tiles[task / layers];
    const int first = static_cast<int>(task % layers) * layer;
    const int last = std::min(first + layer, depth);
    tile.begin(rect, first, last);
    for (std::ptrdiff_t plane = first; plane < last; ++plane) {
      double* corner = &scores[(plane * corners.height + rect.y) * corners.width + rect.x];
      tile.score_next({corner, rect.height, rect.width, corners.width}, worker);
    }
  };
  parallel_with<TemplateTile>(tiling.tiles.size() * layers, 1, execution, score, image,
                              options.image_mask, gain, tiling.size, wanted);
}

}  // namespace pyfic
