#include "base/parallel.hpp"
#include "base/require.hpp"
#include "codec/pictures/tiles/mosaic.hpp"

namespace pyfic::codec {
namespace {

void decode_area(const Stream& stream, Mosaic& mosaic, void* samples, const Execution& execution) {
  const Header& header = stream.header;
  const TileGrid grid(header.layout);
  parallel_nested(
      mosaic.pieces(), kMostTilesInHand, execution, [&](std::size_t piece, const Execution& inner) {
        const std::size_t tile = mosaic.tile_of(piece);
        TileCode code = read_tile(stream.tiles[tile], header, grid[tile], inner.stage(0, 0.6));
        DecodedTile decoded = mosaic.is_scaled()
                                  ? render_tile(std::move(code), header, mosaic.sampling(piece, kY),
                                                mosaic.sampling(piece, kX), inner.stage(0.6, 0.9))
                                  : render_tile(std::move(code), header);
        mosaic.place(piece, decoded, samples, inner.stage(0.9, 1));
      });
  mosaic.smooth_seams(samples);
}

bool fits(int start, int length, int size) {
  return size <= kMaxSide && start >= 0 && length > 0 && std::int64_t{start} + length <= size;
}

}  // namespace
}  // namespace pyfic::codec

pyfic::Layout pyfic::read_layout(std::span<const std::uint8_t> stream) {
  return codec::read_header(stream).layout;
}

void pyfic::decode(std::span<const std::uint8_t> stream, int height, int width, const Rect& region,
                   void* samples, const Execution& execution) {
  using namespace codec;
  require(fits(region.y, region.height, height) && fits(region.x, region.width, width),
          "region must lie inside the picture, whose sides are at most 2^24");
  const Stream parsed = read_stream(stream);
  const Layout& layout = parsed.header.layout;
  Mosaic mosaic(parsed.header, height, width, region);
  const Rect area = mosaic.area();
  if (area == region) return decode_area(parsed, mosaic, samples, execution);
  with_depth(samples, layout.depth, [&]<class Value>(Value* values) {
    const auto channels = static_cast<std::size_t>(layout.channels);
    std::vector<Value> padded(channels * area.height * area.width);
    decode_area(parsed, mosaic, padded.data(), execution);
    for (int y = 0; y < region.height; ++y) {
      const std::size_t row = region.y - area.y + y;
      std::copy_n(&padded[(row * area.width + region.x - area.x) * channels],
                  region.width * channels, values + channels * y * region.width);
    }
  });
}
