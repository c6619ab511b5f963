#pragma once

// With r and d the range and the averaged domain less their means, a candidate's gain is
// |r|^2 - |r - s d|^2 = s (2 <r, d> - s |d|^2) at its scale s, less what rounding its offset adds.

#include "base/standard.hpp"

namespace pyfic {

/// The |d| of a place in an array that stands for no domain. It never passes a screen.
inline constexpr float kNoDomain = std::numeric_limits<float>::infinity();

/// |d|^2 is lowered by this share, and the gain needed by this share of itself and of |r|^2. A
/// winner has 2 s <r, d> >= needed + s^2 |d|^2, and 2 |s| |r| |d| <= |r|^2 + s^2 |d|^2. So that
/// allows the three terms, and the cosine of r and d, errors of some dozens of float roundings.
inline constexpr float kScreenSlack = 0x1p-17F;

/// The gain that a candidate needs to beat a range's best maps so far, with all else that kernels
/// need to know of the range and its quantizer.
struct Cutoff {
  float needed_gain;
  /// The root of needed_gain, or 0 if that is not positive. No gain exceeds <r, d>^2 / |d|^2, so a
  /// winner has |<r, d>| >= needed_product * |d|.
  float needed_product;
  /// What the scale 0 counts as gaining: 0, or minus infinity once no such map can win.
  float gain_of_zero;
  /// The magnitudes of the scales are scale_step times least_steps..most_steps.
  float scale_step;
  float least_steps;
  float most_steps;
  float most_positive_steps;
  bool has_negative_scales;
  /// The step of ScaleOffset's offsets at the scale 0. Zero if no domain changes the offset.
  float offset_step;
  float pixels;
  float mean;
  /// |r|.
  float norm;
};

}  // namespace pyfic
