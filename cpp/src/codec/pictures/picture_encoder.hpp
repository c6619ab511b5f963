#pragma once

#include <cstdint>
#include <vector>

#include "codec/pictures/tiles/tile_encoder.hpp"

namespace pyfic::codec {

/// Codes every tile of a picture.
class PictureEncoder {
 public:
  /// What encode_again() needs is kept only if `will_repeat`. Unless `decoded` is null, each encode
  /// leaves there the samples that the decoder will give.
  PictureEncoder(const Picture& picture, bool will_repeat, void* decoded = nullptr);

  std::vector<std::uint8_t> encode(double lambda, const Effort& effort,
                                   const Execution& execution) {
    return encode_tiles(false, lambda, effort, execution);
  }
  /// Reuses the searches and filters of the last encode().
  std::vector<std::uint8_t> encode_again(double lambda, const Effort& effort,
                                         const Execution& execution) {
    return encode_tiles(true, lambda, effort, execution);
  }

 private:
  std::vector<std::uint8_t> encode_tiles(bool is_again, double lambda, const Effort& effort,
                                         const Execution& execution);

  const Picture& picture_;
  bool will_repeat_;
  void* decoded_;
  TileGrid grid_;
  std::vector<TileEncoder> encoders_;
};

}  // namespace pyfic::codec
