#pragma once

#include "codec/encoding/plan/estimate.hpp"
#include "codec/pictures/tiles/picture.hpp"

namespace pyfic::codec {

/// A cheap forecast of how size and error change with lambda, from the dynamic program alone, run
/// on a sample of the picture's roots. Its shape is good; its level needs one real encode.
class Forecast {
 public:
  Forecast(const Picture& picture, int least_roots);

  struct Point {
    double bytes;
    /// Summed over the pixels, in squared 8-bit levels, with luma's weight.
    double error;
  };
  Point at(double lambda);

 private:
  /// The least D + lambda R at lambda = 2^octave.
  double cost_at(int octave);
  /// R is that cost's slope, so two neighbouring octaves give the point between them.
  Point after(int octave);

  const Picture& picture_;
  std::vector<Planes> roots_;
  std::vector<Shades> shades_;
  /// As if the sampled roots were a tile.
  Emphases emphases_;
  double pixels_per_sample_ = 0;
  Estimate estimate_;
  std::map<int, double> costs_;
};

}  // namespace pyfic::codec
