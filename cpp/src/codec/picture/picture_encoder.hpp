#pragma once

#include <cstdint>
#include <vector>

#include "codec/picture/samples.hpp"
#include "codec/plane_encoder.hpp"

namespace pyfic::codec {

/// A picture to code.
struct Picture {
  const void* samples;
  Header header;
  /// Whether to code the colours of fully clear pixels.
  bool keeps_hidden;

  /// The planes of an area as they are coded.
  [[nodiscard]] Planes load(const Rect& area) const;
  /// How much a plane's squared error counts, where luma's counts 1.
  [[nodiscard]] double weight(int plane) const;
};

/// Codes every tile of a picture. `lambda` is luma's, in squared 8-bit levels for a bit.
class PictureEncoder {
 public:
  explicit PictureEncoder(const Picture& picture);

  std::vector<std::uint8_t> encode(double lambda, const Effort& effort, const Execution& execution);
  /// Reuses the searches and filters of the last encode().
  std::vector<std::uint8_t> encode_again(double lambda, const Doubt& doubt,
                                         const Execution& execution);

 private:
  template <class EncodePlane>
  std::vector<std::uint8_t> encode_tiles(double lambda, const Execution& execution,
                                         EncodePlane encode_plane);

  Picture picture_;
  TileGrid grid_;
  /// By tile, then by plane.
  std::vector<PlaneEncoder> encoders_;
};

}  // namespace pyfic::codec
