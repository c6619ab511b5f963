#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/decoding/plane_code.hpp"
#include "codec/decoding/rescale.hpp"
#include "codec/pictures/samples.hpp"

namespace pyfic::codec {

struct TileCode {
  CoverageMask coverage;
  std::vector<PlaneCode> planes;
};

TileCode read_tile(std::span<const std::uint8_t> bytes, const Header& header, const Rect& tile,
                   const Execution& execution = {});

/// The tile at its coded size.
Planes render_tile(TileCode& code, const Header& header);

/// Part of the tile at another size; the samplings are in the tile's coded pixels.
Planes render_tile(TileCode& code, const Header& header, const Sampling& down,
                   const Sampling& across, const Execution& execution);

}  // namespace pyfic::codec
