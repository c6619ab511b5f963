// A pixel is nearly always one of a few candidates: its neighbours, or what followed the same
// surroundings last time. Each is asked for in turn, and only then is the index spelled out.

#include "codec/palette/palette.hpp"

#include "codec/overlays/numbers.hpp"
#include "codec/palette/mixer.hpp"

namespace pyfic::codec {
namespace {

using ContextKey = std::uint32_t;

constexpr ContextKey mixed(ContextKey key, ContextKey value) {
  return (std::rotl(key, 15) + value) * 0x9E3779B1U;
}

template <class Coder>
void code_colours(Coder& coder, std::vector<std::uint64_t>& colours, const Layout& layout) {
  colours.resize(1 + coder.code_uniform(kMostColours, static_cast<int>(colours.size()) - 1));
  std::array<GammaModel, 4> models{};
  std::uint64_t last = 0;
  for (std::uint64_t& colour : colours) {
    std::uint64_t read = 0;
    std::int64_t change = 0;
    for (int channel = 0; channel < layout.channels; ++channel) {
      // The channels tend to change together.
      const std::int64_t before = PaletteTile::sample(last, channel);
      change += models[channel].code_signed(coder,
                                            PaletteTile::sample(colour, channel) - before - change);
      if (before + change < 0 || before + change >= 1 << layout.depth)
        throw DecodeError("damaged: a colour is out of range");
      read |= static_cast<std::uint64_t>(before + change) << (48 - 16 * channel);
    }
    last = colour = read;
  }
}

template <class Coder>
class IndexSyntax {
 public:
  IndexSyntax(Coder& coder, PaletteTile& tile)
      : coder_(coder),
        indices_(tile.indices),
        colours_(static_cast<int>(tile.colours.size())),
        table_log_(std::min<int>(std::bit_width(1U * indices_.height() * indices_.width()), 18) +
                   2),
        mixer_(table_log_, kCandidates + 1),
        followers_(std::size_t{1} << table_log_),
        windows_(kReach, std::vector<ContextKey>(indices_.width(), window_of_one(0))) {
    for (int y = -kReach; y < 0; ++y)
      std::fill_n(indices_.row(y) - kMargin, indices_.width() + 2 * kMargin, 0);
  }

  void code_row(int y) {
    const int width = indices_.width();
    std::uint16_t* row = indices_.row(y);
    std::fill_n(row - kMargin, kMargin, indices_.row(y - 1)[0]);
    if (coder_.code(repeats_,
                    !Coder::kReads && std::equal(row, row + width, indices_.row(y - 1)))) {
      std::copy_n(indices_.row(y - 1), width, row);
    } else {
      for (int x = 0; x < width; ++x)
        row[x] = static_cast<std::uint16_t>(code_pixel(row + x, x, Coder::kReads ? 0 : row[x]));
    }
    std::fill_n(row + width, kMargin, row[width - 1]);
    std::ranges::rotate(windows_, windows_.end() - 1);
    for (int x = 0; x < width; ++x) {
      ContextKey key = 0;
      for (int i = -kReach; i <= kReach; ++i) key = key * kBase + row[x + i];
      windows_[0][x] = key;
    }
  }

 private:
  static constexpr int kReach = 3;
  static constexpr int kMargin = 4;
  static constexpr int kCandidates = 7;
  static constexpr ContextKey kBase = 0x01000193;

  static constexpr ContextKey window_of_one(ContextKey index) {
    ContextKey key = 0;
    for (int i = -kReach; i <= kReach; ++i) key = key * kBase + index;
    return key;
  }

  /// Codes a bit that is nearly always 1. A BitModel keeps a margin from certainty, which would
  /// cost too much over a large flat area; this keeps 24 bits, and almost no margin.
  bool code_sure(bool bit) {
    bit = coder_.code_bit(std::clamp(sureness_ >> 8, 1, 65535), bit);
    sureness_ += ((bit ? 1 << 24 : 0) - sureness_) >> 9;
    return bit;
  }

  int code_pixel(const std::uint16_t* pixel, int x, int given) {
    const std::ptrdiff_t up = -indices_.stride();
    const int west = pixel[-1];
    const ContextKey plain = window_of_one(west);
    const bool is_flat = windows_[0][x] == plain && windows_[1][x] == plain &&
                         windows_[2][x] == plain && pixel[-2] == west && pixel[-3] == west &&
                         pixel[-4] == west;
    if (is_flat && code_sure(given == west)) return west;

    // From the nearest outwards.
    const std::array<int, 12> near{
        west,          pixel[up],     pixel[up - 1],     pixel[up + 1],
        pixel[-2],     pixel[2 * up], pixel[2 * up + 1], pixel[2 * up - 1],
        pixel[up - 2], pixel[up + 2], pixel[-3],         pixel[3 * up]};
    const ContextKey two = mixed(mixed(1, near[0]), near[1]);
    const ContextKey four = mixed(mixed(two, near[2]), near[3]);
    ContextKey ten = four;
    for (int i = 4; i < 10; ++i) ten = mixed(ten, near[i]);
    ContextKey all = mixed(mixed(ten, pixel[-3]), pixel[-4]);
    for (const std::vector<ContextKey>& window : windows_) all = mixed(all, window[x]);

    const std::array followers{follower(all), follower(ten), follower(two)};
    const std::array<int, kCandidates> candidates{followers[0].index,
                                                  followers[1].index,
                                                  near[0],
                                                  near[1],
                                                  followers[2].index,
                                                  near[3],
                                                  near[2]};
    int index = -1;
    int refused = is_flat ? 1 : 0;
    for (int rank = 0; rank < kCandidates && index < 0; ++rank) {
      const int candidate = candidates[rank];
      if (candidate < 0 || (is_flat && candidate == west) ||
          std::count(candidates.begin(), candidates.begin() + rank, candidate) > 0)
        continue;
      ContextKey likeness = 0;
      for (const int other : near) likeness = 2 * likeness + (other == candidate ? 1 : 0);
      ContextKey backing = refused;
      for (const Follower& follower : followers)
        backing = 4 * backing + (follower.index < 0 ? 0 : follower.index == candidate ? 1 : 2);
      const ContextKey own = 8 * candidate + refused;
      const Mixer::ContextKeys keys{mixed(all, own),          mixed(ten, own),
                                    mixed(four, own),         mixed(two, own),
                                    mixed(likeness, backing), mixed(mixed(backing, west), own)};
      if (++refused == colours_ || mixer_.code(coder_, keys, rank, given == candidate))
        index = candidate;
    }
    if (index < 0) index = spell(given, near, two, four);
    for (const Follower& follower : followers) follower.learn(index);
    return index;
  }

  int spell(int given, const std::array<int, 12>& near, ContextKey two, ContextKey four) {
    ContextKey path = 1;
    for (int bit = static_cast<int>(std::bit_width(colours_ - 1U)) - 1; bit >= 0; --bit) {
      const ContextKey own = path << 16;
      const ContextKey level = std::clamp(near[0] + near[1] - near[2], 0, colours_) >> bit;
      const Mixer::ContextKeys keys{mixed(four, own),    mixed(two, own),   mixed(near[0], own),
                                    mixed(near[1], own), mixed(level, own), mixed(0, own)};
      path = 2 * path + (mixer_.code(coder_, keys, kCandidates, (given >> bit & 1) != 0) ? 1 : 0);
    }
    const auto index = static_cast<int>(path - std::bit_floor(path));
    if (index >= colours_) throw DecodeError("damaged: a colour is not in the palette");
    return index;
  }

  /// The index that last followed some surroundings. Its slot holds 16 bits of their hash, to
  /// detect collisions, over 1 plus the index.
  struct Follower {
    std::uint32_t* slot;
    ContextKey check;
    int index;

    void learn(int latest) const { *slot = check + 1 + latest; }
  };

  Follower follower(ContextKey key) {
    std::uint32_t* slot = &followers_[key >> (32 - table_log_)];
    const ContextKey check = key << 16;
    return {slot, check, (*slot & 0xFFFF0000) == check ? static_cast<int>(*slot & 0xFFFF) - 1 : -1};
  }

  Coder& coder_;
  Grid<std::uint16_t>& indices_;
  int colours_;
  int table_log_;
  Mixer mixer_;
  std::vector<std::uint32_t> followers_;
  /// For the three rows above, the nearest first: keys of the seven pixels round each column.
  std::vector<std::vector<ContextKey>> windows_;
  BitModel repeats_;
  int sureness_ = 255 << 16;
};

}  // namespace

bool write_palette_tile(RangeWriter& output, PaletteTile& tile, const Layout& layout,
                        std::size_t most_bytes) {
  output.code_uniform(2, 1);
  code_colours(output, tile.colours, layout);
  IndexSyntax syntax(output, tile);
  for (int y = 0; y < tile.indices.height() && output.size() <= most_bytes; ++y) syntax.code_row(y);
  return output.size() <= most_bytes;
}

PaletteTile read_palette_tile(RangeReader& input, const Pair& size, const Layout& layout) {
  PaletteTile tile{{0}, {size[kY], size[kX]}};
  code_colours(input, tile.colours, layout);
  IndexSyntax syntax(input, tile);
  for (int y = 0; y < size[kY]; ++y) syntax.code_row(y);
  return tile;
}

}  // namespace pyfic::codec
