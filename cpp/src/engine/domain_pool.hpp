#pragma once

#include <algorithm>
#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/shape.hpp"
#include "engine/collage_error.hpp"
#include "pyfic/code.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

/// A domain, at its full-resolution position. Of two with equal errors the lesser wins.
struct Candidate {
  int isometry = 0;
  int y = 0;
  int x = 0;

  auto operator<=>(const Candidate&) const = default;
};

/// The isometries from `first` up to, but not including, `last`.
struct Isometries {
  int first = 0;
  int last = 1;
};

/// The positions of one shape's domains: (row * step, column * step), numbered in raster order.
struct Grid {
  int rows = 0;
  int columns = 0;
  int step = 1;

  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(rows) * columns; }
  [[nodiscard]] Candidate candidate(std::size_t index, int isometry = 0) const {
    return {isometry, static_cast<int>(index / columns) * step,
            static_cast<int>(index % columns) * step};
  }
};

/// The image's 2 x 2 sums (0..1020) in each decimation phase that the pool's step reaches.
class DomainPool {
 public:
  /// Samples that may be read past the end of any block's row, whatever they hold.
  static constexpr int kSlack = 64;

  /// Serves ranges no higher and no wider than `largest`, under each of the pool's isometries.
  DomainPool(GrayView image, const Pool& pool, Shape largest);

  [[nodiscard]] GrayView image() const { return image_; }
  [[nodiscard]] const Pool& pool() const { return pool_; }
  [[nodiscard]] int isometries() const { return pool_.isometries; }

  /// Empty if the pool does not wrap and no such domain fits.
  [[nodiscard]] Grid grid(Shape domain) const;

  /// The first sample of the domain at (y, x), a position of a grid. Its rows are stride() apart;
  /// the planes repeat past the border, so one that wraps is a plain block too.
  [[nodiscard]] const std::int16_t* block(int y, int x) const {
    return phases_[(y & 1) * 2 + (x & 1)].data() + (y >> 1) * stride_ + (x >> 1);
  }
  [[nodiscard]] std::ptrdiff_t stride() const { return stride_; }
  /// The size of each phase's plane: block(y, x) exists if y / 2 and x / 2 are below it.
  [[nodiscard]] Shape plane() const { return {rows_, static_cast<int>(stride_)}; }

  /// <D, 1> and <D, D> for each position of grid(domain), in time independent of the shape.
  [[nodiscard]] std::vector<Moments> moments(Shape domain) const;
  /// For a window of that grid, writes each averaged domain's distance from its own mean, |d|.
  void norms(Shape domain, Rect window, View<float> result) const;

  [[nodiscard]] std::size_t bytes() const;

 private:
  void decimate(int phase_y, int phase_x);

  GrayView image_;
  Pool pool_;
  int rows_ = 0;
  std::ptrdiff_t stride_ = 0;
  std::array<std::vector<std::int16_t>, 4> phases_;
};

}  // namespace pyfic
