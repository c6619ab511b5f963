#include <unordered_map>

#include "codec/palette/palette.hpp"
#include "codec/syntax/stream.hpp"

namespace pyfic::codec {
namespace {

/// With more colours than this, a picture must be mostly runs, along or down, to be worth a try.
constexpr std::size_t kFewColours = 16;
constexpr int kPixelsPerNovelty = 4;

template <class Value>
std::optional<PaletteTile> index_colours(const Value* samples, const Layout& layout,
                                         const Rect& area, bool keeps_hidden) {
  const int channels = layout.channels;
  const bool drops_hidden = channels % 2 == 0 && !keeps_hidden;
  PaletteTile tile{{}, {area.height, area.width}};
  std::unordered_map<std::uint64_t, std::uint16_t> known;
  int novelties = 0;
  for (int y = 0; y < area.height; ++y) {
    const Value* pixel =
        samples + (std::size_t{1} * (area.y + y) * layout.width + area.x) * channels;
    std::uint16_t* row = tile.indices.row(y);
    const std::uint16_t* above = tile.indices.row(y - 1);
    for (int x = 0; x < area.width; ++x, pixel += channels) {
      std::uint64_t colour = 0;
      for (int channel = 0; channel < channels; ++channel)
        colour |= std::uint64_t{pixel[channel]} << (48 - 16 * channel);
      if (drops_hidden && pixel[channels - 1] == 0) colour = 0;
      if (x > 0 && colour == tile.colours[row[x - 1]]) {
        row[x] = row[x - 1];
      } else if (y > 0 && colour == tile.colours[above[x]]) {
        row[x] = above[x];
      } else {
        const auto [entry, is_new] =
            known.try_emplace(colour, static_cast<std::uint16_t>(known.size()));
        if (is_new) tile.colours.push_back(colour);
        row[x] = entry->second;
        ++novelties;
      }
    }
    // A photograph gives itself away long before its end.
    const int seen = std::min(y + 1 + area.height / 16, area.height) * area.width;
    if (known.size() > kMostColours ||
        (known.size() > kFewColours && novelties * kPixelsPerNovelty > seen))
      return std::nullopt;
  }
  return tile;
}

}  // namespace

std::optional<PaletteTile> find_palette(const void* samples, const Layout& layout, const Rect& area,
                                        bool keeps_hidden) {
  std::optional<PaletteTile> tile = with_depth(samples, layout.depth, [&](const auto* values) {
    return index_colours(values, layout, area, keeps_hidden);
  });
  if (!tile) return tile;
  const std::vector<std::uint64_t> unsorted = tile->colours;
  std::ranges::sort(tile->colours);
  std::vector<std::uint16_t> ranks(unsorted.size());
  std::ranges::transform(unsorted, ranks.begin(), [&](std::uint64_t colour) {
    return static_cast<std::uint16_t>(std::ranges::lower_bound(tile->colours, colour) -
                                      tile->colours.begin());
  });
  for (int y = 0; y < area.height; ++y) {
    for (std::uint16_t& index : std::span(tile->indices.row(y), area.width)) index = ranks[index];
  }
  return tile;
}

}  // namespace pyfic::codec
