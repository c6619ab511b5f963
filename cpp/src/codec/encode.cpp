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
  if (!options.use_maps) effort.repeats = Repeats::kNone;
  require(std::ssize(options.reserved) <= kMostReserved, "at most three values can be reserved");
  for (const int value : options.reserved)
    require(value >> layout.depth == 0, "a reserved value must fit the depth");
  const Picture picture(samples, layout, options);
  if (const auto* ceiling = std::get_if<MaxBytes>(&options.target))
    return encode_within(picture, *ceiling, effort, execution);
  if (const auto* floor = std::get_if<MinPsnr>(&options.target))
    return encode_above(picture, *floor, effort, execution);
  return PictureEncoder(picture, false)
      .encode(lambda_of(picture, std::get<Quality>(options.target)), effort, execution);
}

}  // namespace pyfic
