#include <algorithm>
#include <cstring>
#include <limits>
#include <stdexcept>

#include "codec/picture/seams.hpp"
#include "codec/picture/tile_decoder.hpp"
#include "codec/picture/tiles.hpp"
#include "pyfic/codec.hpp"

namespace pyfic {
namespace {

using namespace codec;

struct Span {
  int start;
  int end;

  [[nodiscard]] int length() const { return end - start; }
  [[nodiscard]] Span within(const Span& other) const {
    return {std::max(start, other.start), std::min(end, other.end)};
  }
};

/// One axis of a decode: how the tiles fall on the scaled picture, and which are wanted.
class Axis {
 public:
  Axis(const TileGrid& grid, int axis, int scaled_size, const Span& region) : wanted(region) {
    const int size = grid.start(axis, grid.count(axis));
    pitch = static_cast<double>(size) / scaled_size;
    for (int n = 0; n <= grid.count(axis); ++n) {
      const std::int64_t start = grid.start(axis, n);
      borders_.push_back(static_cast<int>((start * scaled_size + size / 2) / size));
    }
    // A seam that touches the region needs all that it reads.
    for (int n = 1; n < grid.count(axis); ++n) {
      const Span reach{borders_[n] - kSeamReach, borders_[n] + kSeamReach};
      if (!has_seam(n) || reach.within(region).length() <= 0) continue;
      wanted = {std::min(wanted.start, reach.start), std::max(wanted.end, reach.end)};
    }
    for (int n = 0; n < grid.count(axis); ++n)
      if (shown(n).length() > 0) tiles.push_back(n);
  }

  /// What is wanted of the nth tile, in the scaled picture's pixels.
  [[nodiscard]] Span shown(int n) const { return wanted.within({borders_[n], borders_[n + 1]}); }

  /// Whether the border before the nth tile is smoothed.
  [[nodiscard]] bool has_seam(int n) const {
    return pitch <= 2 && borders_[n + 1] - borders_[n] >= kSeamReach;
  }

  double pitch;
  Span wanted;
  std::vector<int> tiles;

 private:
  std::vector<int> borders_;
};

class Decoder {
 public:
  Decoder(const Stream& stream, int height, int width, const Rect& region)
      : stream_(stream),
        header_(stream.header),
        grid_(header_.layout),
        axes_{Axis(grid_, kY, height, {region.y, region.y + region.height}),
              Axis(grid_, kX, width, {region.x, region.x + region.width})},
        columns_(axes_[kX].tiles.size()),
        seam_limits_(axes_[kY].tiles.size() * columns_) {}

  /// The region, and any margin that its seams need.
  [[nodiscard]] Rect area() const {
    const Span& down = axes_[kY].wanted;
    const Span& across = axes_[kX].wanted;
    return {down.start, across.start, down.length(), across.length()};
  }

  template <class Value>
  void decode(Value* samples, const Execution& execution) {
    for_each_tile(seam_limits_.size(), execution, [&](std::size_t index, const Execution& inner) {
      decode_tile(index, samples + offset_of(index), inner);
    });
    for (const int axis : {kX, kY})
      for (std::size_t index = 0; index < seam_limits_.size(); ++index)
        smooth_before(index, axis, samples + offset_of(index));
  }

 private:
  /// `index` counts the wanted tiles.
  [[nodiscard]] Pair place_of(std::size_t index) const {
    return {axes_[kY].tiles[index / columns_], axes_[kX].tiles[index % columns_]};
  }
  [[nodiscard]] Span shown(std::size_t index, int axis) const {
    return axes_[axis].shown(place_of(index)[axis]);
  }
  [[nodiscard]] std::ptrdiff_t stride(int axis) const {
    return std::ptrdiff_t{axis == kY ? area().width : 1} * header_.layout.channels;
  }
  [[nodiscard]] std::ptrdiff_t offset_of(std::size_t index) const {
    return (shown(index, kY).start - area().y) * stride(kY) +
           (shown(index, kX).start - area().x) * stride(kX);
  }

  void decode_tile(std::size_t index, void* samples, const Execution& execution) {
    const auto [row, column] = place_of(index);
    const std::size_t number = static_cast<std::size_t>(row) * grid_.count(kX) + column;
    const Rect tile = grid_[number];
    TileCode code = read_tile(stream_.tiles[number], header_, tile, execution.stage(0, 0.6));
    const std::int64_t step = Steps(code.planes[0].step_index)[0];
    seam_limits_[index] = static_cast<int>(step * header_.span / (2 * std::int64_t{kMaxMean}));

    const Span down = shown(index, kY);
    const Span across = shown(index, kX);
    Rect part{0, 0, down.length(), across.length()};
    Planes planes;
    if (axes_[kY].pitch == 1 && axes_[kX].pitch == 1) {
      planes = render_tile(code, header_);
      part.y = down.start - tile.y;
      part.x = across.start - tile.x;
    } else {
      planes = render_tile(code, header_, {down.start, down.length(), axes_[kY].pitch, tile.y},
                           {across.start, across.length(), axes_[kX].pitch, tile.x},
                           execution.stage(0.6, 1));
    }
    store_planes(planes, header_, part, samples, area().width);
  }

  template <class Value>
  void smooth_before(std::size_t index, int axis, Value* first) const {
    const bool is_first = axis == kY ? index < columns_ : index % columns_ == 0;
    if (is_first || !axes_[axis].has_seam(place_of(index)[axis])) return;
    const std::size_t previous = index - (axis == kY ? columns_ : 1);
    const Seam seam{stride(axis),
                    stride(1 - axis),
                    shown(index, 1 - axis).length(),
                    std::max(seam_limits_[index], seam_limits_[previous]),
                    header_.low,
                    header_.low + header_.span};
    for (int channel = 0; channel < header_.colours(); ++channel)
      smooth_seam(first + channel, seam);
  }

  const Stream& stream_;
  const Header& header_;
  TileGrid grid_;
  std::array<Axis, 2> axes_;
  std::size_t columns_;
  std::vector<int> seam_limits_;
};

bool fits(int start, int length, int size) {
  return size <= kMaxSide && start >= 0 && length > 0 && std::int64_t{start} + length <= size;
}

}  // namespace

Layout read_layout(std::span<const std::uint8_t> stream) { return read_header(stream).layout; }

void decode(std::span<const std::uint8_t> stream, int height, int width, const Rect& region,
            void* samples, const Execution& execution) {
  if (!fits(region.y, region.height, height) || !fits(region.x, region.width, width))
    throw std::invalid_argument("region must lie inside the picture, whose sides are at most 2^24");
  const Stream parsed = read_stream(stream);
  const Layout& layout = parsed.header.layout;
  Decoder decoder(parsed, height, width, region);
  const Rect area = decoder.area();
  with_depth(samples, layout.depth, [&]<class Value>(Value* values) {
    if (area.height == region.height && area.width == region.width)
      return decoder.decode(values, execution);
    const auto channels = static_cast<std::size_t>(layout.channels);
    std::vector<Value> padded(channels * area.height * area.width);
    decoder.decode(padded.data(), execution);
    for (int y = 0; y < region.height; ++y) {
      const std::size_t row = region.y - area.y + y;
      std::copy_n(&padded[(row * area.width + region.x - area.x) * channels],
                  region.width * channels, values + channels * y * region.width);
    }
  });
}

}  // namespace pyfic
