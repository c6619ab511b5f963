#pragma once

#include "codec/decoding/plane_code.hpp"
#include "codec/decoding/rescale.hpp"
#include "codec/overlays/copies.hpp"
#include "codec/pictures/samples/samples.hpp"

namespace pyfic::codec {

struct TileCode {
  /// With this, the rest is empty.
  std::optional<PaletteTile> palette{};
  Overlays overlays{};
  Copies copies;
  Shades shades;
  std::vector<PlaneCode> planes{};
};

/// Planes, or at the coded size perhaps a palette.
struct DecodedTile {
  Planes planes{};
  /// The step by which its seams are smoothed; negative if they must not be.
  int seam_step = -1;
  std::optional<PaletteTile> palette{};
  /// If the planes are scaled and alpha varies, the whole tile's samples before that.
  std::vector<std::uint16_t> unscaled{};
};

/// Uses up the starts of the tile's planes.
std::vector<Plane> render_planes(TileCode& tile, const Header& header, int most_passes = kMaxPasses,
                                 bool restores = true);

/// The planes that an exact tile would have.
Planes planes_of(const PaletteTile& palette, Header header);

int seam_step(int step_index, const Profile& profile);

/// What comes before a tile's planes.
template <class Coder>
void code_overlays(Coder& coder, const Header& header, const Pair& size, Overlays& overlays,
                   Copies& copies, Shades& shades) {
  if (header.has_alpha()) {
    if constexpr (Coder::kReads) overlays.coverage = CoverageMask(size[kY], size[kX]);
    code_coverage(coder, overlays.coverage);
  }
  if (header.version < 2) return;
  for (int channel = 0; channel < header.colours() && header.may_have_outliers(); ++channel)
    code_outliers(coder, size, header.layout.depth, overlays.outliers[channel]);
  code_copies(coder, copies);
  code_shades(coder, shades);
}

TileCode read_tile(std::span<const std::uint8_t> bytes, const Header& header, const Rect& tile,
                   const Execution& execution = {}, const ReadRoot& read_one = read_root);

/// The tile at its coded size.
DecodedTile render_tile(TileCode code, const Header& header);

/// Part of the tile at another size; the samplings are in the tile's coded pixels.
DecodedTile render_tile(TileCode code, const Header& header, const Sampling& down,
                        const Sampling& across, const Execution& execution);

}  // namespace pyfic::codec
