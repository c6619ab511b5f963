#include "engine/index/frequencies.hpp"

#include <algorithm>
#include <cmath>

#include "base/cosine.hpp"
#include "base/parallel.hpp"

namespace pyfic::indexed {
namespace {

int tiles_for(int length, int side) { return (std::min(length, side) + kTileSide - 1) / kTileSide; }

/// Tile after tile, each with a spare sample for an odd row's last pair.
std::vector<Cosines> tiled_basis(int length, int tiles, double gain) {
  std::vector<Cosines> cosines(static_cast<std::size_t>(length + 1) * tiles);
  for (int frequency = 0; frequency < std::min(kTileSide * tiles, length); ++frequency) {
    for (int i = 0; i < length; ++i) {
      cosines[frequency / kTileSide * (length + 1) + i].values[frequency % kTileSide] =
          static_cast<float>(gain * cosine_basis(length, frequency, i));
    }
  }
  return cosines;
}

}  // namespace

Frequencies::Frequencies(Shape block, int side)
    : block_(block),
      tiles_{tiles_for(block.height, side), tiles_for(block.width, side)},
      down_(tiled_basis(block.height, tiles_.height, 1)),
      across_(tiled_basis(block.width, tiles_.width, 0.25)) {}

template <class BlockOf>
void Frequencies::transform(std::size_t first, std::size_t last, const BlockOf& block_of,
                            std::vector<float>& coefficients) const {
  PanelStore store(block_);
  for (; first < last; first += kPanelLanes) {
    const std::size_t count = std::min<std::size_t>(last - first, kPanelLanes);
    const Panel& panel =
        store.fill(first_lanes(count), [&](std::size_t i) { return block_of(first + i); });
    for (std::ptrdiff_t number = 0; number < tiles_.area(); ++number) {
      PanelRow<float> tile[kTileArea];
      PYFIC_DISPATCH(transform_panel)(panel, &down_[number / tiles_.width * (block_.height + 1)],
                                      &across_[number % tiles_.width * (block_.width + 1)], tile);
      if (number == 0) tile[0] = {};
      float* point = &coefficients[first * size() + number * kTileArea];
      for (std::size_t lane = 0; lane < count; ++lane, point += size()) {
        for (int i = 0; i < kTileArea; ++i) point[i] = tile[i].lanes[lane];
      }
    }
  }
}

std::vector<float> Frequencies::of_domains(const Planes& planes, std::span<const Corner> corners,
                                           const Execution& execution) const {
  constexpr std::size_t kPerTask = 1024;
  std::vector<float> coefficients(corners.size() * size());
  parallel_for((corners.size() + kPerTask - 1) / kPerTask, execution,
               [&](std::size_t task, Worker&) {
                 transform(
                     task * kPerTask, std::min(corners.size(), (task + 1) * kPerTask),
                     [&](std::size_t i) { return planes.block(corners[i]); }, coefficients);
               });
  return coefficients;
}

std::vector<float> Frequencies::of_probes(const Scanner& scanner) const {
  std::vector<float> coefficients(static_cast<std::size_t>(scanner.size()) * size());
  transform(
      0, scanner.size(), [&](std::size_t i) { return scanner.probe(static_cast<int>(i)); },
      coefficients);
  return coefficients;
}

bool normalize(std::span<float> point) {
  float squares = 0;
  for (const float value : point) squares += value * value;
  // One sample off by a quarter of a grey level gives about 1 / 16.
  if (squares < 1e-4F) return false;
  const float inverse = 1 / std::sqrt(squares);
  for (float& value : point) value *= inverse;
  return true;
}

}  // namespace pyfic::indexed
