#include "codec/pictures/tiles/picture.hpp"

#include "codec/pictures/eye/masking.hpp"
#include "codec/pictures/samples/colour.hpp"

namespace pyfic::codec {

Picture::Picture(const void* its_samples, const Layout& layout, const EncodeOptions& options,
                 const Tools& its_tools)
    : samples(its_samples), header{layout}, tools(its_tools), gamma_(options.gamma) {
  const auto* quality = std::get_if<Quality>(&options.target);
  has_leeway = quality != nullptr;
  keeps_hidden = quality != nullptr && quality->value == 100;
  const bool suits_eye = layout.depth == 8 && !std::holds_alternative<MinPsnr>(options.target);
  header.is_for_eye = options.tune.value_or(suits_eye ? Tune::kEye : Tune::kPsnr) == Tune::kEye;
  header.reserved = options.reserved;
  if (layout.depth == 8) {
    set_range(valid_);
    return;
  }
  const auto [whole, valid, bulk] = extents_of(static_cast<const std::uint16_t*>(samples), layout,
                                               options.reserved, keeps_hidden);
  valid_ = valid;
  set_range(bulk);
  peak = std::max(whole.span(), 1);
}

void Picture::set_range(const Extent& range) {
  header.low = range.low;
  header.span = range.span();
  if (header.is_for_eye && gamma_) transfer = Transfer(*gamma_, header);
}

bool Picture::take_in_outliers() {
  if (header.span == valid_.span()) return false;
  set_range(valid_);
  return true;
}

Planes Picture::load(const Rect& area) const {
  Planes result = load_planes(samples, header, area, keeps_hidden);
  if (header.has_alpha()) {
    fill_hidden(result.planes.back(), result.overlays.coverage,
                [](Coverage coverage) { return coverage != Coverage::kPartial; });
  }
  for (Plane& plane : result.planes) plane.extend();
  return result;
}

Shades Picture::shades(const Plane& luma, std::span<const float> gains) const {
  if (!transfer.is_usual()) return transfer.shades(luma, gains);
  return shades_of({luma.height(), luma.width()},
                   header.is_for_eye && tools.shades ? masking_of(luma) : std::vector<float>(),
                   gains);
}

Emphases Picture::emphases(std::span<const Plane> planes) const {
  return header.is_for_eye && header.colours() == 3 ? colour_emphases(planes) : Emphases();
}

Tradeoff Picture::tradeoff(int plane, double lambda, const Shades& shades,
                           const Emphases& emphases) const {
  Profile profile;
  std::vector<float> by_root;
  if (header.is_for_eye && plane < header.colours()) {
    profile = eye_profile(plane, lambda);
    by_root = eye_emphases(emphases[plane], lambda);
    lambda = eye_lambda(plane, lambda) / transfer.plain_gain();
    if (!transfer.is_usual()) profile.strengths.fill(Transfer::kStrength);
  } else if (plane < header.colours()) {
    lambda *= kColourWeights[0] / kColourWeights[plane];
    if (!shades.is_plain()) profile.strengths.fill(4);
  }
  Tradeoff result = Tradeoff::at(lambda * kSamplesPerLevel * kSamplesPerLevel, profile, shades,
                                 std::move(by_root));
  result.tools = tools;
  return result;
}

}  // namespace pyfic::codec
