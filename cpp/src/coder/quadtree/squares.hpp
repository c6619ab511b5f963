#pragma once

// The quadtree of one plane, as far as it has been explored, with a domain for each square.

#include "coder/quadtree/prices.hpp"
#include "engine/domain_pool.hpp"

namespace pyfic::coder {

inline constexpr float kEndless = std::numeric_limits<float>::infinity();

/// A domain, with all that the error and the bits of a map from it depend on. Here r is the range
/// and d the averaged domain, each less its mean.
struct Offer {
  Candidate domain;
  float domain_mean = 0;
  /// |d|^2 and <r, d>.
  float variation = 0;
  float covariance = 0;
  Distance row;
  Distance column;
  /// The quantizer's level of least cost.
  int scale_index = 0;
  /// The error, plus lambda times the bits of the domain and the scale. Endless if the square has
  /// no domain.
  float cost = kEndless;

  [[nodiscard]] bool exists() const { return cost < kEndless; }

  [[nodiscard]] float address_bits(const Prices& prices, int size) const {
    return prices.isometries.bits(domain.isometry) + row.bits(prices.rows[size]) +
           column.bits(prices.columns[stream::column_class(row.length)]);
  }
  /// How much of |r|^2 the map with this scale removes.
  [[nodiscard]] float gain(float scale) const {
    return scale * (2 * covariance - scale * variation);
  }
};

struct Square {
  /// Clipped at the border.
  Rect box;
  int depth = 0;
  /// The quarters are neighbours in the list of squares. None until they are first needed.
  int first_quarter = 0;
  int quarters = 0;
  /// The round in which it was last measured and its domains weighed.
  int round = -1;
  float mean = 0;
  /// |r|^2.
  float variation = 0;
  Offer best = {};
  /// The runner-up, which may win against the next draft.
  std::optional<Candidate> rival = {};
  /// Lowered where a code did not converge.
  float most_scale = kEndless;
  /// Error plus lambda times bits in the last plan: as one range, and at best.
  float whole_cost = 0;
  float least_cost = 0;
  bool splits = false;
  /// Whether a better domain could make it a range, and so is worth looking for nearby.
  bool is_promising = true;
};

/// What is fixed about a plane's code.
struct Setting {
  Shape shape;
  /// The sides of the roots and of the smallest squares.
  int root_side;
  int least_side;
  Pool pool;
  Quantizer quantizer;
  /// Whether maps may leave the quantizer's levels for the codec's grid.
  bool may_use_grid;
  /// See Effort.
  float least_split_bits;

  [[nodiscard]] int depths() const { return stream::bit_length(root_side / least_side); }
};

/// Whether four quarters could cost less than the square does with its best offer.
inline bool may_split(const Square& square, const Setting& setting, float lambda) {
  const float cost = square.best.exists() ? square.best.cost : square.variation;
  return square.depth + 1 < setting.depths() && cost > setting.least_split_bits * lambda;
}

}  // namespace pyfic::coder
