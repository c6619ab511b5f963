#pragma once

#include "base/rects.hpp"
#include "pyfic/pixels.hpp"

namespace pyfic::patches {

/// A rectangle of a picture, copied plane by plane. It may reach past the picture's edges.
template <class Cell>
class Cutout {
 public:
  /// Kernels read whole vectors, up to this many cells past the last.
  static constexpr std::size_t kSlack = 32;

  Cutout() = default;
  /// Holds a whole picture.
  Cutout(const Pixels& pixels, double gain) { load(pixels, gain, frame_of(pixels)); }

  /// The cells keep whatever values they had.
  void reset(const Rect& rect, int planes) {
    rect_ = rect;
    planes_ = planes;
    const std::size_t size = planes * plane_size() + kSlack;
    if (cells_.size() < size) cells_.resize(size);
  }

  /// For floats and doubles: takes all the channels or `planes` of them, times `gain`. Samples
  /// outside the picture are 0, and so are NaNs and others beyond safe_gain()'s reach, which no
  /// caller counts.
  void load(const Pixels& pixels, double gain, const Rect& rect, int first_channel = 0,
            int planes = 0);

  [[nodiscard]] const Rect& rect() const { return rect_; }
  [[nodiscard]] int planes() const { return planes_; }
  [[nodiscard]] std::ptrdiff_t stride() const { return rect_.width; }
  [[nodiscard]] std::ptrdiff_t plane_size() const { return stride() * rect_.height; }

  /// `y` and `x` are the picture's.
  [[nodiscard]] const Cell* at(int plane, int y, int x) const {
    return cells_.data() + offset(plane, y, x);
  }
  [[nodiscard]] Cell* at(int plane, int y, int x) { return cells_.data() + offset(plane, y, x); }

 private:
  [[nodiscard]] std::ptrdiff_t offset(int plane, int y, int x) const {
    return plane * plane_size() + (y - rect_.y) * stride() + (x - rect_.x);
  }

  Rect rect_;
  int planes_ = 0;
  std::vector<Cell> cells_;
};

inline bool has_floats(const Pixels& pixels) {
  return std::holds_alternative<const float*>(pixels.data) ||
         std::holds_alternative<const double*>(pixels.data);
}

/// Throws unless a picture has samples, and sides that offsets between corners can be made of.
void check_pixels(const Pixels& pixels, const char* name);

/// What a pass over some pixels of a picture tells of their samples.
struct SampleStats {
  /// Looks at the pixels of `rect` that are nonzero in `mask`, or at all if that is empty.
  void add(const Pixels& pixels, std::span<const std::uint8_t> mask, const Rect& rect);

  /// The largest finite magnitude. Integers are always safe, and count as 1.
  double peak = 0;
  bool is_finite = true;
};

/// A power of two, usually 1, that brings samples up to `peak` to where their sums of squares can
/// neither overflow nor vanish.
double safe_gain(double peak);

/// Throws if `gain` makes a sample that counts too faint to be compared.
void check_gain(const Pixels& pixels, std::span<const std::uint8_t> mask, double gain);

/// Sets `within`, at each corner of a box that fits `flags`, to whether the box lies wholly on
/// nonzero ones.
void find_boxes(View<const std::uint8_t> flags, Shape box, View<std::uint8_t> within);

}  // namespace pyfic::patches
