#pragma once

#include "base/resample.hpp"
#include "pyfic/image.hpp"

namespace pyfic::enlarging {

/// One channel of a tile.
struct Raster {
  Raster(int rows, int columns)
      : height(rows), width(columns), values(static_cast<std::size_t>(rows) * columns) {}

  [[nodiscard]] float* row(int y) { return values.data() + std::ptrdiff_t{y} * width; }
  [[nodiscard]] const float* row(int y) const { return values.data() + std::ptrdiff_t{y} * width; }
  [[nodiscard]] View<const float> view() const { return {values.data(), height, width, width}; }

  void add(const Raster& other, float gain) {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += gain * other.values[i];
  }

  int height;
  int width;
  std::vector<float> values;
};

/// Samples a raster with Lanczos's filter of three lobes.
Raster resized(const Raster& source, const Sampling& down, const Sampling& across);

/// The mean of each 2 x 2. An odd last row or column is left out.
Raster halved(const Raster& source);

/// A smooth raster of twice the size that halves back to `source`.
Raster doubled(const Raster& source);

}  // namespace pyfic::enlarging
