#pragma once

#include "codec/pictures/tiles/tile_encoder.hpp"

namespace pyfic::codec {

/// Codes every tile of a picture.
class PictureEncoder {
 public:
  /// What a repeat needs is kept only if `will_repeat`. Unless `decoded` is null, each encode
  /// leaves there the samples that the decoder will give.
  PictureEncoder(const Picture& picture, bool will_repeat, void* decoded = nullptr);

  /// With `is_again`, it reuses the searches and filters of the last encode that was without.
  std::vector<std::uint8_t> encode(double lambda, const Effort& effort, const Execution& execution,
                                   bool is_again = false);

 private:
  const Picture& picture_;
  bool will_repeat_;
  void* decoded_;
  TileGrid grid_;
  std::vector<TileEncoder> encoders_;
};

}  // namespace pyfic::codec
