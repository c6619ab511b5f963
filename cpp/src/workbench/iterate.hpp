#pragma once

#include "base/rects.hpp"
#include "workbench/collage.hpp"

namespace pyfic {

/// A picture, at first mid-grey, and the means to apply a valid code's maps to it.
class Iterate {
 public:
  Iterate(const FractalCode& code, int zoom, const Execution& execution);

  View<std::int32_t> samples() { return view_of(samples_, {height_, width_}); }
  [[nodiscard]] View<const std::int32_t> result() const {
    return view_of(samples_, {height_, width_});
  }

  /// Doubles each sample of a picture of half the size.
  void start_from_half(const Iterate& half);

  /// Applies every map once, and returns the largest change of a sample.
  std::int32_t step(const Execution& execution) {
    read(execution);
    return write(execution);
  }

  /// The first half of a step. Returns the largest change of a sum of four.
  std::int32_t read(const Execution& execution);

 private:
  std::int32_t write(const Execution& execution);
  std::int32_t sum_row(int y);

  int height_;
  int width_;
  bool removes_mean_;
  std::vector<MapBatch> batches_;
  unsigned phases_ = 0;
  std::vector<std::int32_t> samples_;
  std::vector<std::int32_t> sums_;
};

/// The code whose ranges and domains are all half the size, if that is one.
std::optional<FractalCode> half_size(const FractalCode& code);

}  // namespace pyfic
