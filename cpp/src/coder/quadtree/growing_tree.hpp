#pragma once

#include "coder/quadtree/far_domains.hpp"

namespace pyfic::coder {

/// A plane's squares. A square gets its quarters only when they could pay, and its domains are
/// weighed again only in a round in which a plan can reach it.
class GrowingTree {
 public:
  /// Keeps a reference to `setting`.
  explicit GrowingTree(const Setting& setting);

  /// The roots come first, in raster order.
  std::span<Square> squares() { return squares_; }
  [[nodiscard]] std::size_t roots() const { return roots_; }
  [[nodiscard]] int round() const { return round_; }

  /// Makes every square stale, and marks those for which the last plan makes a scan worthwhile.
  void start_round(float lambda);
  /// Weighs the stale squares that a plan can reach, level by level.
  void grow(const Market& market, NearSides sides, const Execution& execution);
  /// The squares that a far domain may make cheaper.
  std::vector<Prospect> prospects(float lambda, const Effort& effort);
  /// Keeps the scale of a map's square well below what it was.
  void damp(const Map& map);

 private:
  /// What a better domain is hoped to do: it leaves this share of the error, and it and its scale
  /// take this many bits.
  struct Hope {
    float error_share;
    float bits;
  };

  std::span<Square> quarters_of(const Square& square) {
    return std::span(squares_).subspan(square.first_quarter, square.quarters);
  }
  void add_quarters(int index);
  /// Calls visit(square, what the hope would save on the last plan) from `square` down. `deficit`
  /// is what splitting its ancestors would lose.
  template <class Visit>
  void visit_savings(Square& square, float deficit, float lambda, Hope hope, const Levels& levels,
                     const Visit& visit);

  const Setting& setting_;
  std::vector<Square> squares_;
  std::size_t roots_ = 0;
  int round_ = 0;
};

}  // namespace pyfic::coder
