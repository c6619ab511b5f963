#pragma once

// The outside of a stream: its header, and the table that finds each tile's bytes.

#include "codec/syntax/leaf.hpp"
#include "pyfic/codec.hpp"

namespace pyfic::codec {

inline constexpr int kMostReserved = 3;

struct Header {
  Layout layout;
  /// The planes, alpha aside, hold the values low..low + span; with 8 bits, all of them.
  int low = 0;
  int span = 255;
  int version = 3;
  /// Whether colour is held as the eye's luma and differences.
  bool is_for_eye = false;
  /// Values that only outliers have.
  std::vector<int> reserved = {};

  [[nodiscard]] bool has_alpha() const { return layout.channels % 2 == 0; }
  [[nodiscard]] int colours() const { return layout.channels < 3 ? 1 : 3; }
  [[nodiscard]] bool is_chroma(int plane) const { return plane > 0 && plane < colours(); }
  [[nodiscard]] int opaque() const { return (1 << layout.depth) - 1; }
  [[nodiscard]] bool may_have_outliers() const { return layout.depth == 16 || !reserved.empty(); }
  [[nodiscard]] bool is_outlier(int value) const {
    return value < low || value > low + span || is_reserved(value);
  }
  [[nodiscard]] bool is_reserved(int value) const {
    return std::ranges::count(reserved, value) > 0;
  }
  /// The value within low..low + span, moved towards the depth's middle while it is reserved.
  [[nodiscard]] int ordinary(int value) const {
    value = std::clamp(value, low, low + span);
    const int step = value > opaque() / 2 ? -1 : 1;
    while (is_reserved(value)) value += step;
    return value;
  }
};

/// Calls work(samples), cast to 8 or 16 bits.
template <class Void, class Work>
auto with_depth(Void* samples, int depth, Work work) {
  constexpr bool kIsConst = std::is_const_v<Void>;
  if (depth == 8)
    return work(
        static_cast<std::conditional_t<kIsConst, const std::uint8_t, std::uint8_t>*>(samples));
  return work(
      static_cast<std::conditional_t<kIsConst, const std::uint16_t, std::uint16_t>*>(samples));
}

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
