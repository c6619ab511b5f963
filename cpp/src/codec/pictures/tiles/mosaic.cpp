#include "codec/pictures/tiles/mosaic.hpp"

#include "codec/decoding/alpha_weighting.hpp"

namespace pyfic::codec {
namespace {

/// What each pixel on one side of a seam takes of the step, in 32nds.
constexpr std::array kShares{12, 7, 3, 1};
constexpr int kSeamReach = kShares.size();

/// `after` is the first sample past the seam. Steps up to `limit` are taken for coding errors, and
/// from twice that for edges.
template <class Value>
void smooth_across(Value* after, std::ptrdiff_t stride, int limit, const Header& header) {
  for (int k = -kSeamReach; k < kSeamReach; ++k)
    if (header.is_outlier(after[k * stride])) return;
  Value* before = after - stride;
  // Twice the step, less what the slopes on both sides explain.
  const int excess = 3 * (*after - *before) - (after[stride] - before[-stride]);
  const int trusted = std::max(0, std::min(std::abs(excess), 4 * limit - std::abs(excess)));
  const auto shift = [&](Value& value, int by) {
    value = static_cast<Value>(header.ordinary(value + by));
  };
  for (int k = 0; k < kSeamReach; ++k) {
    const int move = ((trusted * kShares[k] + 32) >> 6) * (excess < 0 ? -1 : 1);
    shift(before[-k * stride], move);
    shift(after[k * stride], -move);
  }
}

}  // namespace

Mosaic::Axis::Axis(const TileGrid& grid, int axis, int scaled_size, const Span& region)
    : pitch(static_cast<double>(grid.start(axis, grid.count(axis))) / scaled_size), wanted(region) {
  const int size = grid.start(axis, grid.count(axis));
  for (int n = 0; n <= grid.count(axis); ++n) {
    const std::int64_t start = grid.start(axis, n);
    borders.push_back(static_cast<int>((start * scaled_size + size / 2) / size));
  }
  // A seam that touches the region needs all that it reads.
  for (int n = 1; n < grid.count(axis); ++n) {
    const Span reach{borders[n] - kSeamReach, borders[n] + kSeamReach};
    if (has_seam(n) && reach.within(region).length() > 0)
      wanted = {std::min(wanted.start, reach.start), std::max(wanted.end, reach.end)};
  }
  for (int n = 0; n < grid.count(axis); ++n)
    if (shown(n).length() > 0) tiles.push_back(n);
}

bool Mosaic::Axis::has_seam(int n) const {
  return pitch <= 2 && borders[n + 1] - borders[n] >= kSeamReach;
}

Mosaic::Mosaic(const Header& header, int height, int width, const Rect& region)
    : header_(header),
      grid_(header.layout),
      axes_{Axis(grid_, kY, height, {region.y, region.y + region.height}),
            Axis(grid_, kX, width, {region.x, region.x + region.width})},
      seam_limits_(axes_[kY].tiles.size() * columns()) {}

Rect Mosaic::area() const {
  const Span& down = axes_[kY].wanted;
  const Span& across = axes_[kX].wanted;
  return {down.start, across.start, down.length(), across.length()};
}

Pair Mosaic::place_of(std::size_t piece) const {
  return {axes_[kY].tiles[piece / columns()], axes_[kX].tiles[piece % columns()]};
}

std::size_t Mosaic::tile_of(std::size_t piece) const {
  const auto [row, column] = place_of(piece);
  return static_cast<std::size_t>(row) * grid_.count(kX) + column;
}

Mosaic::Span Mosaic::shown(std::size_t piece, int axis) const {
  return axes_[axis].shown(place_of(piece)[axis]);
}

Sampling Mosaic::sampling(std::size_t piece, int axis) const {
  const Span span = shown(piece, axis);
  return {span.start, span.length(), axes_[axis].pitch, grid_.start(axis, place_of(piece)[axis])};
}

std::ptrdiff_t Mosaic::stride(int axis) const {
  return std::ptrdiff_t{axis == kY ? area().width : 1} * header_.layout.channels;
}

std::ptrdiff_t Mosaic::offset_of(std::size_t piece) const {
  return (shown(piece, kY).start - area().y) * stride(kY) +
         (shown(piece, kX).start - area().x) * stride(kX);
}

void Mosaic::place(std::size_t piece, DecodedTile& tile, void* samples,
                   const Execution& execution) {
  seam_limits_[piece] =
      tile.seam_step < 0
          ? -1
          : static_cast<int>(std::int64_t{tile.seam_step} * header_.span / kMaxMean / 2);
  const Sampling down = sampling(piece, kY);
  const Sampling across = sampling(piece, kX);
  Rect part{down.first - down.origin, across.first - across.origin, down.count, across.count};
  if (is_scaled()) part.y = part.x = 0;
  with_depth(samples, header_.layout.depth, [&](auto* values) {
    if (tile.palette) {
      store_palette(*tile.palette, header_.layout, part, values + offset_of(piece), area().width);
    } else {
      store_planes(tile.planes, header_, part, values + offset_of(piece), area().width);
    }
    if (tile.unscaled.empty()) return;
    const Rect whole = grid_[tile_of(piece)];
    weigh_by_alpha(
        tile.unscaled.data(),
        {whole.height, whole.width, header_.layout.channels, header_.layout.depth},
        {values + offset_of(piece), static_cast<std::size_t>(area().width), down, across},
        execution);
  });
}

void Mosaic::smooth_seams(void* samples) const {
  for (const int axis : {kX, kY}) {
    for (std::size_t piece = 0; piece < pieces(); ++piece) {
      const bool is_first = axis == kY ? piece < columns() : piece % columns() == 0;
      if (is_first || !axes_[axis].has_seam(place_of(piece)[axis])) continue;
      const Pair limits{seam_limits_[piece], seam_limits_[piece - (axis == kY ? columns() : 1)]};
      if (std::ranges::min(limits) < 0) continue;
      const int limit = std::ranges::max(limits);
      const int length = shown(piece, 1 - axis).length();
      with_depth(samples, header_.layout.depth, [&](auto* values) {
        for (int i = 0; i < length; ++i) {
          auto* pixel = values + offset_of(piece) + i * stride(1 - axis);
          for (int channel = 0; channel < header_.colours(); ++channel)
            smooth_across(pixel + channel, stride(axis), limit, header_);
        }
      });
    }
  }
}

}  // namespace pyfic::codec
