#pragma once

// Puts decoded tiles together. The restoration filter stops at their borders, so the small steps
// that it leaves there are then spread over a few pixels on each side.

#include "codec/pictures/tiles/tile_decoder.hpp"

namespace pyfic::codec {

/// Only a few tiles are coded or decoded at once, which bounds the memory.
inline constexpr int kMostTilesInHand = 4;

class Mosaic {
 public:
  /// For `region` of the picture as it is when scaled to `height` x `width`.
  Mosaic(const Header& header, int height, int width, const Rect& region);

  /// The region, and any margin that its seams need. Samples are laid out for this.
  [[nodiscard]] Rect area() const;
  [[nodiscard]] bool is_scaled() const { return axes_[kY].pitch != 1 || axes_[kX].pitch != 1; }

  /// The pieces are the tiles that the area touches, in raster order.
  [[nodiscard]] std::size_t pieces() const { return seam_limits_.size(); }
  [[nodiscard]] std::size_t tile_of(std::size_t piece) const;
  /// What is wanted of a piece along one axis.
  [[nodiscard]] Sampling sampling(std::size_t piece, int axis) const;

  /// `tile` is the whole tile, or if the mosaic is scaled, just what is wanted. Spoils it.
  void place(std::size_t piece, DecodedTile& tile, void* samples, const Execution& execution = {});
  /// Once all are placed.
  void smooth_seams(void* samples) const;

 private:
  struct Span {
    int start;
    int end;

    [[nodiscard]] int length() const { return end - start; }
    [[nodiscard]] Span within(const Span& other) const {
      return {std::max(start, other.start), std::min(end, other.end)};
    }
  };

  /// How the tiles fall on one axis of the scaled picture, and which are wanted.
  struct Axis {
    Axis(const TileGrid& grid, int axis, int scaled_size, const Span& region);

    [[nodiscard]] Span shown(int n) const { return wanted.within({borders[n], borders[n + 1]}); }
    /// Whether the border before the nth tile is smoothed.
    [[nodiscard]] bool has_seam(int n) const;

    double pitch;
    Span wanted;
    std::vector<int> borders;
    std::vector<int> tiles;
  };

  [[nodiscard]] std::size_t columns() const { return axes_[kX].tiles.size(); }
  [[nodiscard]] Pair place_of(std::size_t piece) const;
  [[nodiscard]] Span shown(std::size_t piece, int axis) const;
  /// In samples.
  [[nodiscard]] std::ptrdiff_t stride(int axis) const;
  [[nodiscard]] std::ptrdiff_t offset_of(std::size_t piece) const;

  Header header_;
  TileGrid grid_;
  std::array<Axis, 2> axes_;
  std::vector<int> seam_limits_;
};

}  // namespace pyfic::codec
