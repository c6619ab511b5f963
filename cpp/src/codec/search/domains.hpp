#pragma once

#include <cstdint>

#include "codec/plane.hpp"

namespace pyfic::codec {

/// The half-size plane that domains are cut from, in 10 signed bits so that products fit 32.
struct Domains {
  /// How many samples one of its units stands for.
  static constexpr int kUnit = 8;
  static constexpr int kMaxSize = 512;

  explicit Domains(const Plane& plane);

  /// Each word holds a value and its right neighbour.
  Grid<std::int32_t> pairs;
  /// Summed-area tables, which wrap, of the values and of their squares.
  Grid<std::int32_t> sums;
  Grid<std::int32_t> squares;
};

}  // namespace pyfic::codec
