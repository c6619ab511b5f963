#include <cmath>
#include <stdexcept>

#include "codec/pictures/targets.hpp"
#include "pyfic/codec.hpp"

namespace pyfic {
namespace {

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

void check(const Layout& layout, const EncodeOptions& options) {
  require(layout.height >= 1 && layout.height <= kMaxSide, "height must be in 1..2^24");
  require(layout.width >= 1 && layout.width <= kMaxSide, "width must be in 1..2^24");
  require(layout.channels >= 1 && layout.channels <= 4, "channels must be in 1..4");
  require(layout.depth == 8 || layout.depth == 16, "depth must be 8 or 16");
  require(options.effort >= 1 && options.effort <= 9, "effort must be in 1..9");
  if (const auto* quality = std::get_if<Quality>(&options.target))
    require(quality->value >= 0 && quality->value <= 100, "quality must be in 0..100");
  if (const auto* floor = std::get_if<MinPsnr>(&options.target))
    require(floor->value >= 0, "psnr must not be negative");
}

}  // namespace

std::vector<std::uint8_t> encode(const void* samples, const Layout& layout,
                                 const EncodeOptions& options, const Execution& execution) {
  using namespace codec;
  check(layout, options);
  Effort effort = effort_of(options.effort);
  effort.reach.is_enabled = options.use_maps;
  const auto* quality = std::get_if<Quality>(&options.target);
  const Picture picture{samples, header_of(samples, layout),
                        quality != nullptr && quality->value == 100};
  if (const auto* ceiling = std::get_if<MaxBytes>(&options.target))
    return encode_within(picture, *ceiling, effort, execution);
  if (const auto* floor = std::get_if<MinPsnr>(&options.target))
    return encode_above(picture, *floor, effort, execution);
  return PictureEncoder(picture, false)
      .encode(lambda_of(std::get<Quality>(options.target)), effort, execution);
}

}  // namespace pyfic
