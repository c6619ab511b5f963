#include "codec/pictures/picture_encoder.hpp"

#include <utility>

#include "base/parallel.hpp"
#include "codec/pictures/colour.hpp"
#include "codec/pictures/mosaic.hpp"

namespace pyfic::codec {

Planes Picture::load(const Rect& area) const {
  Planes result = load_planes(samples, header, area);
  if (header.has_alpha()) {
    fill_hidden(result.planes.back(), result.coverage,
                [](Coverage coverage) { return coverage != Coverage::kPartial; });
    for (int plane = 0; plane < header.colours() && !keeps_hidden; ++plane)
      fill_hidden(result.planes[plane], result.coverage,
                  [](Coverage coverage) { return coverage == Coverage::kClear; });
  }
  for (Plane& plane : result.planes) plane.extend();
  return result;
}

Tradeoff Picture::tradeoff(int plane, double lambda) const {
  const double weight = header.is_chroma(plane) ? kColourWeights[plane] / kColourWeights[0] : 1;
  return Tradeoff::at(lambda * kSamplesPerLevel * kSamplesPerLevel / weight);
}

PictureEncoder::PictureEncoder(const Picture& picture, bool will_repeat, void* decoded)
    : picture_(picture),
      will_repeat_(will_repeat),
      decoded_(decoded),
      grid_(picture.header.layout),
      encoders_(grid_.count() * picture.header.layout.channels) {}

std::vector<std::uint8_t> PictureEncoder::encode_tiles(decltype(&PlaneEncoder::encode) method,
                                                       double lambda, const Effort& effort,
                                                       const Execution& execution) {
  const Header& header = picture_.header;
  const Layout& layout = header.layout;
  const int channels = layout.channels;
  const bool needs_luma = header.colours() == 3 && method == &PlaneEncoder::encode;
  Mosaic mosaic(header, layout.height, layout.width, {0, 0, layout.height, layout.width});
  std::vector<std::vector<std::uint8_t>> tiles(grid_.count());
  parallel_nested(
      grid_.count(), kMostTilesInHand, execution, [&](std::size_t tile, const Execution& inner) {
        // Each plane, once coded, gives way to its decoded self.
        Planes held = picture_.load(grid_[tile]);
        RangeWriter output;
        if (header.has_alpha()) code_coverage(output, held.coverage);
        for (int plane = 0; plane < channels; ++plane) {
          const bool is_chroma = header.is_chroma(plane);
          const PlaneInput input{
              held.planes[plane], is_chroma, is_chroma ? held.planes.data() : nullptr,
              picture_.tradeoff(plane, lambda), decoded_ != nullptr || (plane == 0 && needs_luma)};
          PlaneEncoder& encoder = encoders_[tile * channels + plane];
          held.planes[plane] = (encoder.*method)(
              input, effort, output,
              inner.stage(static_cast<double>(plane) / channels, (plane + 1.0) / channels));
          if (!will_repeat_) encoder = {};
        }
        tiles[tile] = std::move(output).finish();
        if (decoded_ != nullptr)
          mosaic.place(tile, held, Steps(picture_.tradeoff(0, lambda).step_index), decoded_);
      });
  if (decoded_ != nullptr) mosaic.smooth_seams(decoded_);
  return write_stream(header, tiles);
}

std::vector<std::uint8_t> PictureEncoder::encode(double lambda, const Effort& effort,
                                                 const Execution& execution) {
  return encode_tiles(&PlaneEncoder::encode, lambda, effort, execution);
}

std::vector<std::uint8_t> PictureEncoder::encode_again(double lambda, const Effort& effort,
                                                       const Execution& execution) {
  return encode_tiles(&PlaneEncoder::encode_again, lambda, effort, execution);
}

}  // namespace pyfic::codec
