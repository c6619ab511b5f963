#pragma once

#include "base/parallel.hpp"
#include "engine/searches/fft/tiling.hpp"

namespace pyfic {

/// A tile's spectrum under each isometry, from one forward transform in doubles. It is scaled so
/// that correlations with it come out in grey levels, counted from about the tile's mean.
template <class Real>
struct TileSpectra {
  /// Of the samples if `power` is 1, and of their squares if it is 2. No block is larger than
  /// `largest`.
  TileSpectra(const DomainPool& domains, const PoolTile& tile, Shape size, Fft fft, int power,
              Isometries isometries, Shape largest, int threads) {
    const View<const std::int16_t> source{
        domains.block(tile.y, tile.x), std::min(size.height, domains.plane().height - tile.y / 2),
        std::min(size.width, domains.plane().width - tile.x / 2), domains.stride()};
    // Rounding errors grow with the tile's norm, and neither <r, d> nor |d| depends on its mean.
    std::int64_t sum = 0;
    for (int y = 0; y < source.height; ++y)
      sum = std::accumulate(source.row(y), source.row(y) + source.width, sum);
    const auto mean = static_cast<int>(sum / source.height / source.width);

    Transform<double> transform(fft, size);
    const double unit = power == 1 ? 0.25 : 0.0625;
    const double scale = unit / transform.gain();
    std::vector<double> samples(static_cast<std::size_t>(source.height) * source.width);
    double energy = 0;
    for (int y = 0; y < source.height; ++y) {
      double* row = &samples[static_cast<std::size_t>(y) * source.width];
      std::int64_t row_energy = 0;
      for (int x = 0; x < source.width; ++x) {
        const int level = source(y, x) - mean;
        const int value = power == 1 ? level : level * level;
        row[x] = value * scale;
        row_energy += std::int64_t{value} * value;
      }
      energy += static_cast<double>(row_energy);
    }
    AlignedVector<double> spectrum;
    transform.forward(view_of(samples, shape_of(source)), spectrum);
    const double norm = unit * std::sqrt(energy);
    error = std::is_same_v<Real, float>
                ? transform.error_in_floats(spectrum, norm, std::max(largest.height, largest.width))
                : transform.relative_error() * norm;
    parallel_for(isometries.count(), {threads}, [&](std::size_t index, Worker&) {
      const int isometry = isometries.first + static_cast<int>(index);
      turned[isometry] =
          Transform<Real>(fft, size.turned(isometry)).turn(transform, spectrum, isometry);
    });
  }

  std::array<AlignedVector<Real>, 8> turned;
  /// Times a block's Euclidean norm, this bounds the error of its correlations with the tile. In
  /// floats, the block must sum to 0.
  double error = 0;
};

}  // namespace pyfic
