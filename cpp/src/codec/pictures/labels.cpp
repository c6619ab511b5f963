// A mask or a picture of labels. A small error there is another label, so what an exact copy may
// cost does not depend on how small a lossy one would be.

#include <atomic>

#include "base/parallel.hpp"
#include "codec/pictures/targets.hpp"
#include "codec/pictures/tiles/mosaic.hpp"

namespace pyfic::codec {
namespace {

constexpr std::size_t kFewLabels = 32;

/// Counts what tells a picture of labels from a photograph: colours, borders and lone pixels.
class ColourCounts {
 public:
  template <class Value>
  ColourCounts(const Value* samples, const Layout& layout)
      : pixels_(std::int64_t{layout.height} * layout.width) {
    // Three rows of colours, with none at either end. A photograph soon gives itself away.
    std::vector<Colour> above(layout.width + 2, kNoColour);
    std::vector<Colour> row = above;
    std::vector<Colour> below = above;
    for (int y = -1; y < layout.height && !is_hopeless(); ++y) {
      std::swap(above, row);
      std::swap(row, below);
      if (y + 1 == layout.height) std::ranges::fill(below, kNoColour);
      for (int x = 1; x <= layout.width && y + 1 < layout.height; ++x, samples += layout.channels)
        below[x] = colour_of(samples, layout.channels);
      if (y >= 0) count_row(above, row, below, y > 0);
    }
  }

  /// The bytes that an exact copy is worth; none unless the picture may be one of labels. The
  /// ratios are rules of thumb, which no script fits.
  [[nodiscard]] std::int64_t allowance() const {
    if (is_hopeless() || borders_ == 0 || blends_ * 32 > borders_) return 0;
    // Noise and fine detail leave specks. Labels leave next to none, or else are few, and have
    // more area than outline.
    const bool has_patches = specks_ * 64 <= borders_ || (has_few() && borders_ <= off_ground());
    // Steps of one level may as well be the contours of a smooth picture, which trees code in a
    // small part of the bytes.
    const bool is_graded = areas_.size() > 2 && gentle_borders_ * 8 >= borders_ * 7;
    if (has_patches && !is_graded) return 128 + pixels_ / 8;
    if (has_patches && has_few()) return 128 + pixels_ / 32;
    return has_patches || has_few() ? 32 + pixels_ / 256 : 0;
  }

 private:
  using Colour = std::uint64_t;
  /// No pixel has it, since the clear ones all count as 0.
  static constexpr Colour kNoColour = Colour{1} << 16;

  /// Alpha is lowest, and a picture without it is opaque.
  template <class Value>
  static Colour colour_of(const Value* pixel, int channels) {
    Colour colour = 0;
    for (int channel = 0; channel < channels; ++channel) colour = colour << 16 | pixel[channel];
    if (channels % 2 != 0) return colour << 16 | 1;
    return pixel[channels - 1] == 0 ? 0 : colour;
  }

  void count_row(std::span<const Colour> above, std::span<const Colour> row,
                 std::span<const Colour> below, bool has_above) {
    int run = 0;
    for (std::size_t x = 1; x + 1 < row.size(); ++x) {
      const Colour colour = row[x];
      if (has_above && colour != above[x]) count_border(colour, above[x]);
      ++run;
      if (colour == row[x + 1]) continue;
      if (x + 2 < row.size()) count_border(colour, row[x + 1]);
      const auto touches = [&](std::span<const Colour> other) {
        return other[x - 1] == colour || other[x] == colour || other[x + 1] == colour;
      };
      if (run == 1 && !touches(above) && !touches(below)) {
        ++specks_;
        if (x > 1 && x + 2 < row.size() && (row[x - 1] < colour) == (colour < row[x + 1]))
          ++blends_;
      }
      if (has_few()) areas_[colour] += run;
      run = 0;
    }
  }

  void count_border(Colour one, Colour other) {
    ++borders_;
    for (int channel = 0; channel < 4; ++channel) {
      if (std::abs(PaletteTile::sample(one, channel) - PaletteTile::sample(other, channel)) > 1)
        return;
    }
    ++gentle_borders_;
  }

  [[nodiscard]] bool has_few() const { return areas_.size() <= kFewLabels; }
  /// There are at most two borders to a pixel, so no later row could make up for these specks.
  [[nodiscard]] bool is_hopeless() const { return !has_few() && specks_ * 32 > pixels_; }
  /// The pixels that lack the commonest colour.
  [[nodiscard]] std::int64_t off_ground() const {
    std::int64_t ground = 0;
    for (const auto& entry : areas_) ground = std::max(ground, entry.second);
    return pixels_ - ground;
  }

  std::int64_t pixels_;
  /// The pixels of each colour, while the colours are few.
  std::map<Colour, std::int64_t> areas_;
  /// Pairs of unlike pixels that share a side, and those of them that differ by one level.
  std::int64_t borders_ = 0;
  std::int64_t gentle_borders_ = 0;
  /// Pixels unlike all their eight neighbours.
  std::int64_t specks_ = 0;
  /// Specks whose colour is between those to their left and right, as on a smoothed edge.
  std::int64_t blends_ = 0;
};

}  // namespace

std::optional<std::vector<std::uint8_t>> encode_labels(const Picture& picture,
                                                       std::size_t most_bytes,
                                                       const Execution& execution) {
  const Layout& layout = picture.header.layout;
  const std::int64_t allowance = with_depth(picture.samples, layout.depth, [&](const auto* values) {
    return ColourCounts(values, layout).allowance();
  });
  const std::size_t room = std::min(most_bytes, static_cast<std::size_t>(allowance));
  if (room == 0) return std::nullopt;

  const TileGrid grid(layout);
  std::vector<std::vector<std::uint8_t>> tiles(grid.count());
  // The bytes of the tiles so far. Tiles give up once this exceeds the room. The total then exceeds
  // it whichever tiles came first, so the outcome does not depend on the threads.
  std::atomic<std::size_t> spent = 0;
  parallel_nested(grid.count(), kMostTilesInHand, execution, [&](std::size_t tile, const auto&) {
    const std::size_t before = spent;
    if (before > room) return;
    auto palette = find_palette(picture.samples, layout, grid[tile], picture.keeps_hidden);
    RangeWriter output;

    if (palette && write_palette_tile(output, *palette, layout, room - before))
      tiles[tile] = std::move(output).finish();
    spent += tiles[tile].empty() ? room + 1 : tiles[tile].size();
  });
  if (spent > room) return std::nullopt;
  Header header = picture.header;
  header.version = 2;  // Its palettes are the same, and its header is a byte shorter.
  std::vector<std::uint8_t> stream = write_stream(header, tiles);
  if (stream.size() > most_bytes) return std::nullopt;
  return stream;
}

}  // namespace pyfic::codec
