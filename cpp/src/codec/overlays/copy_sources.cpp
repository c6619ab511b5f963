#include "codec/overlays/choose_copies.hpp"

#include <bitset>
#include <unordered_map>

#include "engine/collage_error.hpp"

namespace pyfic::codec {
namespace {

using Hash = std::uint32_t;

/// These bound the work on periodic pictures, where everything matches.
constexpr std::size_t kMostPlaces = 256;
constexpr std::size_t kMostSources = 12;
/// A tile has repeats if one cell in this many does.
constexpr std::size_t kRarestRepeats = 200;

Hash joined(Hash first, Hash second, int turn) {
  return std::rotl(first, turn) + (second ^ second >> 7);
}

/// Hashes the 8 x 8 blocks at every place, a row at a time, by doubling runs three times each way.
class BlockHashes {
 public:
  explicit BlockHashes(const Plane& plane)
      : plane_(plane), width_(plane.width()), rows_(std::size_t{4} * kCopySide * width_) {}

  /// Takes in row `y`, and returns the hashes of the blocks that end with it.
  const Hash* add(int y) {
    const int width = width_;
    Hash* run = row(0, y);
    const Sample* samples = plane_.row(y);
    for (int x = 0; x < width; ++x) run[x] = static_cast<Hash>(samples[x]) * 0x9E3779B1U;
    for (int x = 0; x < width - 1; ++x) run[x] = joined(run[x], run[x + 1], 5);
    for (int x = 0; x < width - 2; ++x) run[x] = joined(run[x], run[x + 2], 11);
    for (int x = 0; x < width - 4; ++x) run[x] = joined(run[x], run[x + 4], 19);
    for (int level = 0; level < 3; ++level) {
      const Hash* earlier = row(level, y + kCopySide - (1 << level));
      const Hash* later = row(level, y);
      Hash* both = row(level + 1, y);
      for (int x = 0; x < width; ++x) both[x] = joined(earlier[x], later[x], 3 + 10 * level);
    }
    return row(3, y);
  }

 private:
  Hash* row(int level, int y) {
    return &rows_[std::size_t{1} * (level * kCopySide + y % kCopySide) * width_];
  }

  const Plane& plane_;
  int width_;
  std::vector<Hash> rows_;
};

Offset offset_to(int y, int x, const Rect& cell) {
  return {static_cast<std::int16_t>(y - cell.y), static_cast<std::int16_t>(x - cell.x)};
}

}  // namespace

CopySources exact_repeats(const Plane& luma) {
  struct Busy {
    int index;
    Rect cell;
    Hash hash;
  };
  constexpr int kFilterBits = 19;
  constexpr float kLeastVariation = 128.0F * kSamplesPerLevel * kSamplesPerLevel;
  const Copies grid({luma.height(), luma.width()});
  std::vector<Busy> cells;
  for (int row = 0; row < luma.height() / kCopySide; ++row) {
    for (int column = 0; column < luma.width() / kCopySide; ++column) {
      constexpr int kArea = kCopySide * kCopySide;
      const Rect cell = grid.cell(row, column);
      const double variation = spread(kArea, moments_of(luma.view(cell), frame_of(cell))) / kArea;
      if (static_cast<float>(variation) > kLeastVariation)
        cells.push_back({row * grid.columns() + column, cell, 0});
    }
  }

  // The scan runs from the bottom up, so a cell's hash is known before the places that it may copy
  // from are met, except those in its own row.
  Plane flipped(luma.height(), luma.width());
  for (int y = 0; y < luma.height(); ++y)
    std::copy_n(luma.row(luma.height() - 1 - y), luma.width(), flipped.row(y));
  const auto wanted = std::make_unique<std::bitset<1 << kFilterBits>>();
  std::vector<std::pair<Hash, Offset>> hits;
  BlockHashes hashes(flipped);
  auto next = cells.rbegin();
  for (int y = luma.height() - 1; y >= 0 && !cells.empty(); --y) {
    const Hash* row = hashes.add(luma.height() - 1 - y);
    for (; next != cells.rend() && next->cell.y == y; ++next) {
      next->hash = row[next->cell.x];
      (*wanted)[next->hash >> (32 - kFilterBits)] = true;
    }
    for (int x = luma.width() - kCopySide; x >= 0 && y + kCopySide <= luma.height(); --x) {
      if ((*wanted)[row[x] >> (32 - kFilterBits)]) hits.emplace_back(row[x], offset_to(y, x, {}));
    }
  }

  // Now from the top: each cell takes the nearest places before it, and the first.
  std::unordered_map<Hash, std::vector<Offset>> places(cells.size());
  CopySources sources(static_cast<std::size_t>(grid.rows()) * grid.columns());
  std::size_t found = 0;
  auto hit = hits.rbegin();
  for (const auto& [index, cell, hash] : cells) {
    for (; hit != hits.rend() &&
           std::pair<int, int>(hit->second.y, hit->second.x) < std::pair(cell.y, cell.x);
         ++hit)
      places[hit->first].push_back(hit->second);
    const auto known = places.find(hash);
    if (known == places.end()) continue;
    const std::vector<Offset>& same = known->second;
    const auto offer = [&](Offset place) {
      const Offset offset = offset_to(place.y, place.x, cell);
      if (grid.allows(cell, offset)) sources[index].push_back(offset);
    };
    offer(same.front());
    for (std::size_t back = 1;
         back < std::min(same.size(), kMostPlaces) && sources[index].size() < kMostSources; ++back)
      offer(same[same.size() - back]);
    found += sources[index].empty() ? 0 : 1;
  }
  return found * kRarestRepeats > sources.size() ? sources : CopySources();
}

}  // namespace pyfic::codec
