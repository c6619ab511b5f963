#pragma once

// What each symbol of the fractal stream costs, in bits. The prices start as guesses, and then
// follow the choices of the last plan, as the stream's own models will.

#include "workbench/stream/map_contexts.hpp"

namespace pyfic::coder {

/// The prices of one model's symbols.
class Odds {
 public:
  Odds() = default;
  /// The chances that are guessed at first are in proportion to `weights`.
  explicit Odds(std::vector<float> weights);

  [[nodiscard]] float bits(int symbol) const { return bits_[symbol]; }
  void count(int symbol) { ++counts_[symbol]; }
  void forget_counts() { std::ranges::fill(counts_, 0); }
  /// Sets the prices by what has been counted. The guesses count as much as a few symbols, and
  /// `doubt` times as much as the counts besides.
  void learn(double doubt = 0);
  /// How much more the counted symbols cost at these prices than at those that they teach.
  [[nodiscard]] double excess_bits() const;

 private:
  std::vector<float> guesses_;
  std::vector<float> bits_;
  std::vector<int> counts_;
};

/// A value as a stream::DistanceModel sends it: a bit length, and then plain bits.
struct Distance {
  Distance() = default;
  Distance(int count, int guess, int value);

  [[nodiscard]] float bits(const Odds& lengths) const { return lengths.bits(length) + plain_bits; }

  int length = 0;
  float plain_bits = 0;
};

/// The prices of a scale and an offset, by the range's size class and by the contrast around it.
struct CoefficientPrices {
  std::array<Odds, stream::kSizeClasses> scales;
  std::array<Odds, stream::kContrasts> offsets;
};

struct Prices {
  Prices(const Levels& levels, int isometry_count, int depths, bool has_grid);
  void forget_counts();
  /// Before a search, counts say little of the addresses that it will find. If they set the prices,
  /// no far domain would be cheap enough to be counted.
  void learn(bool is_before_search);
  double excess_bits();

  /// By a square's depth, and by how many of its two earlier neighbours are deeper.
  std::vector<std::array<Odds, 3>> splits;
  /// Whether a map lies on the codec's grid, and not on the quantizer's levels.
  Odds is_on_grid;
  CoefficientPrices on_levels;
  CoefficientPrices on_grid;
  Odds isometries;
  std::array<Odds, stream::kSizeClasses> rows;
  std::array<Odds, stream::kColumnClasses> columns;

 private:
  /// Calls act(odds, whether it prices a part of an address).
  template <class Act>
  void for_each_model(const Act& act);
};

}  // namespace pyfic::coder
