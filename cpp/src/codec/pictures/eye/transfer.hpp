#pragma once

// The eye's constants assume samples with a gamma near sRGB's. With another, such as linear light,
// an error is shown magnified in some tones and shrunk in others, and the shades make up for that.

#include "codec/syntax/step_table.hpp"
#include "codec/syntax/stream.hpp"

namespace pyfic::codec {

class Transfer {
 public:
  /// What each shade adds to a step: twice the usual, to reach from the shadows to white.
  static constexpr int kStrength = 8;

  Transfer() = default;
  /// Samples are light to the power of `gamma`.
  Transfer(double gamma, const Header& header);

  [[nodiscard]] bool is_usual() const { return shown_.empty(); }
  /// A luma in 8-bit levels, as the usual gamma would have it.
  [[nodiscard]] double shown(double level) const;
  /// How many times a squared error counts in the tones that have the plain shade.
  [[nodiscard]] double plain_gain() const { return plain_gain_; }
  /// As shades_of() gives for the masking of `luma`, which must be extended, but at kStrength.
  [[nodiscard]] Shades shades(const Plane& luma, std::span<const float> uses) const;

 private:
  /// By sample: what it is shown as, and the square of that curve's slope.
  std::vector<Sample> shown_;
  std::vector<float> gains_;
  double plain_gain_ = 1;
};

}  // namespace pyfic::codec
