#include "engine/searches/fft/tile_spectra.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <type_traits>

#include "base/parallel.hpp"

namespace pyfic {

template <class Real>
TileSpectra<Real>::TileSpectra(const DomainPool& domains, const Tile& tile, Shape size, Fft fft,
                               int power, Isometries isometries, Shape largest, int threads) {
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
  transform.forward({samples.data(), source.height, source.width, source.width}, spectrum);
  const double norm = unit * std::sqrt(energy);
  error = std::is_same_v<Real, float>
              ? transform.error_in_floats(spectrum, norm, std::max(largest.height, largest.width))
              : transform.relative_error() * norm;
  parallel_for(isometries.last - isometries.first, {threads}, [&](std::size_t index, Worker&) {
    const int isometry = isometries.first + static_cast<int>(index);
    turned[isometry] =
        Transform<Real>(fft, size.turned(isometry)).turn(transform, spectrum, isometry);
  });
}

template struct TileSpectra<float>;
template struct TileSpectra<double>;

}  // namespace pyfic
