#pragma once

// The outside of a stream: its header, and the table that finds each tile's bytes.

#include <cstdint>
#include <span>
#include <vector>

#include "codec/syntax/leaf.hpp"
#include "pyfic/codec.hpp"

namespace pyfic::codec {

struct Header {
  Layout layout;
  /// The values in use, alpha aside, are low..low + span. 8-bit pictures claim them all.
  int low = 0;
  int span = 255;

  [[nodiscard]] bool has_alpha() const { return layout.channels % 2 == 0; }
  [[nodiscard]] int colours() const { return layout.channels < 3 ? 1 : 3; }
  [[nodiscard]] bool is_chroma(int plane) const { return plane > 0 && plane < colours(); }
  [[nodiscard]] int opaque() const { return (1 << layout.depth) - 1; }
};

/// As few tiles as will do, of nearly equal sides that are multiples of a root's.
class TileGrid {
 public:
  static constexpr int kMaxTileSide = 1024;

  explicit TileGrid(const Layout& layout);

  [[nodiscard]] int count(int axis) const { return counts_[axis]; }
  [[nodiscard]] std::size_t count() const {
    return static_cast<std::size_t>(counts_[kY]) * static_cast<std::size_t>(counts_[kX]);
  }
  /// Where the nth tile along an axis starts; n may be one past the last.
  [[nodiscard]] int start(int axis, int n) const { return std::min(n * sides_[axis], size_[axis]); }
  /// Tiles are numbered in raster order.
  [[nodiscard]] Rect operator[](std::size_t index) const;

 private:
  Pair size_;
  Pair counts_{};
  Pair sides_{};
};

struct Stream {
  Header header;
  std::vector<std::span<const std::uint8_t>> tiles;
};

std::vector<std::uint8_t> write_stream(const Header& header,
                                       const std::vector<std::vector<std::uint8_t>>& tiles);
/// Takes the header off the front of `bytes`.
Header read_header(std::span<const std::uint8_t>& bytes);
Stream read_stream(std::span<const std::uint8_t> bytes);

}  // namespace pyfic::codec
