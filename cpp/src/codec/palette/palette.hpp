#pragma once

// A tile of few colours, coded exactly.

#include "base/range_coder.hpp"
#include "codec/syntax/leaf.hpp"
#include "pyfic/codec.hpp"

namespace pyfic::codec {

inline constexpr int kMostColours = 4096;

struct PaletteTile {
  /// In rising order. The channels are 16 bits each, the first highest.
  std::vector<std::uint64_t> colours;
  Grid<std::uint16_t> indices;

  static int sample(std::uint64_t colour, int channel) {
    return static_cast<int>(colour >> (48 - 16 * channel) & 0xFFFF);
  }
};

/// Nothing if the area has too many colours, or looks like a photograph. Unless `keeps_hidden`,
/// clear pixels all get one colour.
std::optional<PaletteTile> find_palette(const void* samples, const Layout& layout, const Rect& area,
                                        bool keeps_hidden);

/// Starts with the flag that marks such a tile. Gives up, and returns false, past `most_bytes`.
bool write_palette_tile(RangeWriter& output, PaletteTile& tile, const Layout& layout,
                        std::size_t most_bytes);
PaletteTile read_palette_tile(RangeReader& input, const Pair& size, const Layout& layout);

}  // namespace pyfic::codec
