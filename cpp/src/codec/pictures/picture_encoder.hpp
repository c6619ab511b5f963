#pragma once

#include <cstdint>
#include <vector>

#include "codec/encoding/plane_encoder.hpp"
#include "codec/pictures/samples.hpp"

namespace pyfic::codec {

/// A picture to code.
struct Picture {
  const void* samples;
  Header header;
  /// Whether to code the colours of fully clear pixels.
  bool keeps_hidden;

  /// The planes of an area as they are coded.
  [[nodiscard]] Planes load(const Rect& area) const;
  /// `lambda` is luma's, in squared 8-bit levels for a bit.
  [[nodiscard]] Tradeoff tradeoff(int plane, double lambda) const;
};

/// Codes every tile of a picture.
class PictureEncoder {
 public:
  /// What encode_again() needs is kept only if `will_repeat`. Unless `decoded` is null, each encode
  /// leaves there the samples that the decoder will give.
  PictureEncoder(const Picture& picture, bool will_repeat, void* decoded = nullptr);

  std::vector<std::uint8_t> encode(double lambda, const Effort& effort, const Execution& execution);
  /// Reuses the searches and filters of the last encode().
  std::vector<std::uint8_t> encode_again(double lambda, const Effort& effort,
                                         const Execution& execution);

 private:
  std::vector<std::uint8_t> encode_tiles(decltype(&PlaneEncoder::encode) method, double lambda,
                                         const Effort& effort, const Execution& execution);

  Picture picture_;
  bool will_repeat_;
  void* decoded_;
  TileGrid grid_;
  /// By tile, then by plane.
  std::vector<PlaneEncoder> encoders_;
};

}  // namespace pyfic::codec
