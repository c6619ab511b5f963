#include "codec/pictures/picture_encoder.hpp"

#include "base/parallel.hpp"
#include "codec/pictures/tiles/mosaic.hpp"

namespace pyfic::codec {

PictureEncoder::PictureEncoder(const Picture& picture, bool will_repeat, void* decoded)
    : picture_(picture),
      will_repeat_(will_repeat),
      decoded_(decoded),
      grid_(picture.header.layout),
      encoders_(grid_.count()) {}

std::vector<std::uint8_t> PictureEncoder::encode(double lambda, const Effort& effort,
                                                 const Execution& execution, bool is_again) {
  const Header& header = picture_.header;
  const Layout& layout = header.layout;
  Mosaic mosaic(header, layout.height, layout.width, frame_of(layout));
  std::vector<std::vector<std::uint8_t>> tiles(grid_.count());
  parallel_nested(
      grid_.count(), kMostTilesInHand, execution, [&](std::size_t tile, const Execution& inner) {
        CodedTile coded = encoders_[tile].encode(
            {picture_, grid_[tile], lambda, effort, is_again, decoded_ != nullptr}, inner);
        if (!will_repeat_) encoders_[tile] = {};
        tiles[tile] = std::move(coded.bytes);
        if (decoded_ != nullptr) mosaic.place(tile, coded.decoded, decoded_);
      });
  if (decoded_ != nullptr) mosaic.smooth_seams(decoded_);
  return write_stream(header, tiles);
}

}  // namespace pyfic::codec
