#pragma once

#include "base/standard.hpp"
#include "pyfic/code.hpp"

namespace pyfic {

/// The scales and offsets that a quantizer can give, each numbered from its lowest.
class Levels {
 public:
  /// Throws std::invalid_argument if a field of `quantizer` is out of range.
  explicit Levels(const Quantizer& quantizer);

  /// True for ScaleMean, whose offset is the range's mean.
  [[nodiscard]] bool removes_mean() const { return removes_mean_; }
  [[nodiscard]] int scale_count() const { return scale_count_; }
  [[nodiscard]] int offset_count() const { return offset_count_; }
  /// Every scale is a multiple of this.
  [[nodiscard]] double scale_step() const { return scale_step_; }
  /// The greatest magnitude among the scales of one sign; not positive if there are none.
  [[nodiscard]] double scale_limit(int sign) const {
    return sign > 0 ? scale(scale_count_ - 1) : -scale(0);
  }

  [[nodiscard]] double scale(int index) const {
    // Counting from zero keeps ScaleOffset's middle level exactly 0; ScaleMean has no such level.
    const int steps = index - negative_scales_;
    return (removes_mean_ && steps >= 0 ? steps + 1 : steps) * scale_step_;
  }

  /// The nearest level.
  [[nodiscard]] int scale_index(double scale) const {
    if (!removes_mean_) return nearest((scale + max_scale_) * steps_per_unit_, scale_count_);
    if (scale >= 0 || negative_scales_ == 0) {
      return negative_scales_ +
             nearest(scale * steps_per_unit_ - 1, scale_count_ - negative_scales_);
    }
    return negative_scales_ - 1 - nearest(-scale * steps_per_unit_ - 1, negative_scales_);
  }

  /// `scale` is the map's quantized scale, which sets ScaleOffset's interval.
  [[nodiscard]] double offset(double scale, int index) const {
    return least_offset(scale) + index * offset_span(scale) / (offset_count_ - 1);
  }

  /// The nearest level.
  [[nodiscard]] int offset_index(double scale, double offset) const {
    return nearest((offset - least_offset(scale)) * (offset_count_ - 1) / offset_span(scale),
                   offset_count_);
  }

 private:
  /// Halves round up.
  static int nearest(double position, int count) {
    return static_cast<int>(std::clamp(position + 0.5, 0.0, count - 1.0));
  }
  [[nodiscard]] double least_offset(double scale) const {
    return removes_mean_ ? 0 : -127.5 * (scale + std::abs(scale));
  }
  [[nodiscard]] double offset_span(double scale) const {
    return removes_mean_ ? 255 : 255 * (1 + std::abs(scale));
  }

  bool removes_mean_ = false;
  int scale_count_ = 0;
  int negative_scales_ = 0;
  int offset_count_ = 0;
  double max_scale_ = 1;
  double scale_step_ = 0;
  double steps_per_unit_ = 0;
};

}  // namespace pyfic
