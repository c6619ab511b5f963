#include "codec/arguments.hpp"
#include "codec/pictures/targets.hpp"
#include "pyfic/codec.hpp"

namespace pyfic {
std::vector<std::uint8_t> encode(const void* samples, const Layout& layout,
                                 const EncodeOptions& options, const Execution& execution) {
  using namespace codec;
  check_layout(layout);
  check_target(options.target);
  require(options.effort >= 1 && options.effort <= 9, "effort must be in 1..9");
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
