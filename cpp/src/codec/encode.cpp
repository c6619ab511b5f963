#include "base/parallel.hpp"
#include "codec/arguments.hpp"
#include "codec/internals.hpp"
#include "codec/pictures/targets.hpp"

namespace pyfic {

std::vector<std::uint8_t> encode(const void* samples, const Layout& layout,
                                 const EncodeOptions& options, const Execution& execution) {
  return codec::encode_with({}, samples, layout, options, execution);
}

std::vector<std::uint8_t> codec::encode_with(Tools tools, const void* samples, const Layout& layout,
                                             const EncodeOptions& options,
                                             const Execution& execution) {
  check_layout(layout);
  check_target(options.target);
  require(options.effort >= 1 && options.effort <= 9, "effort must be in 1..9");
  const Effort effort = effort_of(options.effort);
  tools = limited_to(options.effort, tools);
  if (!options.use_maps) tools.domains = tools.luma_copies = tools.copies = false;
  require(std::ssize(options.reserved) <= kMostReserved, "at most three values can be reserved");
  for (const int value : options.reserved)
    require(value >> layout.depth == 0, "a reserved value must fit the depth");
  require(!options.gamma || (std::isfinite(*options.gamma) && *options.gamma > 0),
          "gamma must be positive");
  Picture picture(samples, layout, options, tools);
  const auto* ceiling = std::get_if<MaxBytes>(&options.target);
  // This seldom gets far and then fails, so it can be cancelled but has no share of the progress.
  if (auto exact = encode_labels(picture, ceiling != nullptr ? ceiling->value : SIZE_MAX,
                                 execution.stage(0, 0))) {
    report_progress(execution, 1, 1);
    return std::move(*exact);
  }
  if (const auto* floor = std::get_if<MinPsnr>(&options.target))
    return encode_above(picture, *floor, effort, execution);
  if (ceiling == nullptr) {
    return PictureEncoder(picture, false)
        .encode(effort.coarseness * lambda_of(picture, std::get<Quality>(options.target)), effort,
                execution);
  }
  try {
    return encode_within(picture, *ceiling, effort, execution);
  } catch (const UnreachableTarget&) {
    // That far values must be exact is only a guess, and the ceiling is an order.
    if (!picture.take_in_outliers()) throw;
  }
  return encode_within(picture, *ceiling, effort, execution.stage(1, 1));
}

}  // namespace pyfic
