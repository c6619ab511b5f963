#include "codec/picture/picture_encoder.hpp"

#include <utility>

#include "codec/picture/colour.hpp"
#include "codec/picture/tiles.hpp"

namespace pyfic::codec {

Planes Picture::load(const Rect& area) const {
  Planes result = load_planes(samples, header, area);
  if (!header.has_alpha()) return result;
  fill_hidden(result.planes.back(), result.coverage,
              [](Coverage coverage) { return coverage != Coverage::kPartial; });
  for (int plane = 0; plane < header.colours() && !keeps_hidden; ++plane)
    fill_hidden(result.planes[plane], result.coverage,
                [](Coverage coverage) { return coverage == Coverage::kClear; });
  return result;
}

double Picture::weight(int plane) const {
  return header.is_chroma(plane) ? kColourWeights[plane] / kColourWeights[0] : 1;
}

PictureEncoder::PictureEncoder(const Picture& picture)
    : picture_(picture),
      grid_(picture.header.layout),
      encoders_(grid_.count() * picture.header.layout.channels) {}

template <class EncodePlane>
std::vector<std::uint8_t> PictureEncoder::encode_tiles(double lambda, const Execution& execution,
                                                       EncodePlane encode_plane) {
  const Header& header = picture_.header;
  const int count = header.layout.channels;
  std::vector<std::vector<std::uint8_t>> tiles(grid_.count());
  for_each_tile(grid_.count(), execution, [&](std::size_t tile, const Execution& inner) {
    Planes source = picture_.load(grid_[tile]);
    RangeWriter output;
    if (header.has_alpha()) code_coverage(output, source.coverage);
    Plane luma;
    for (int plane = 0; plane < count; ++plane) {
      const bool is_chroma = header.is_chroma(plane);
      const auto tradeoff =
          Tradeoff::at(lambda * kSamplesPerLevel * kSamplesPerLevel / picture_.weight(plane));
      Plane decoded = encode_plane(
          encoders_[tile * count + plane],
          PlaneInput{source.planes[plane], is_chroma, is_chroma ? &luma : nullptr}, tradeoff,
          header.is_chroma(plane + 1) && !is_chroma, output,
          inner.stage(static_cast<double>(plane) / count, static_cast<double>(plane + 1) / count));
      if (plane == 0) luma = std::move(decoded);
      source.planes[plane] = {};
    }
    tiles[tile] = std::move(output).finish();
  });
  return write_stream(header, tiles);
}

std::vector<std::uint8_t> PictureEncoder::encode(double lambda, const Effort& effort,
                                                 const Execution& execution) {
  return encode_tiles(lambda, execution,
                      [&](PlaneEncoder& encoder, const PlaneInput& input, const Tradeoff& tradeoff,
                          bool guides_chroma, RangeWriter& output, const Execution& inner) {
                        return encoder.encode(input, tradeoff, effort, guides_chroma, output,
                                              inner);
                      });
}

std::vector<std::uint8_t> PictureEncoder::encode_again(double lambda, const Doubt& doubt,
                                                       const Execution& execution) {
  return encode_tiles(lambda, execution,
                      [&](PlaneEncoder& encoder, const PlaneInput& input, const Tradeoff& tradeoff,
                          bool /*guides_chroma*/, RangeWriter& output, const Execution& inner) {
                        encoder.encode_again(input, tradeoff, doubt, output, inner);
                        return Plane();
                      });
}

}  // namespace pyfic::codec
