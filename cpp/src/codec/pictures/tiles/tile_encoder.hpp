#pragma once

#include "codec/encoding/plane_encoder.hpp"
#include "codec/pictures/tiles/picture.hpp"
#include "codec/pictures/tiles/tile_decoder.hpp"

namespace pyfic::codec {

struct TileRequest {
  const Picture& picture;
  Rect area;
  double lambda;
  const Effort& effort;
  /// Whether to reuse the searches and the filters of the last request.
  bool is_again;
  bool wants_decoded;
};

struct CodedTile {
  std::vector<std::uint8_t> bytes;
  /// Only if it was wanted.
  DecodedTile decoded;
};

/// Codes one tile, with trees or exactly, whichever is better.
class TileEncoder {
 public:
  CodedTile encode(const TileRequest& request, const Execution& execution);

 private:
  CodedTile with_trees(const TileRequest& request, const Execution& execution);
  bool fits_palette(const Layout& layout, std::size_t room);
  void find_copies(const TileRequest& request, Planes& held);

  std::vector<PlaneEncoder> planes_;
  Copies copies_;
  Shades shades_{Pair{}};
  Emphases emphases_;
  bool is_palette_sought_ = false;
  std::optional<PaletteTile> palette_;
  /// The palette's bytes once it has been written to its end. Until then, the size is where the
  /// last attempt gave up.
  std::vector<std::uint8_t> palette_bytes_;
  std::size_t palette_size_ = 0;
};

}  // namespace pyfic::codec
