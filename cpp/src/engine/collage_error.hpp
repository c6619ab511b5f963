#pragma once

// The one collage-error function. R is a range's pixels and D its domain's sums of four, so every
// input is an exact integer, and every search that scores a candidate gets the same bits.

#include "engine/levels.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

/// A block's sum and its sum of squares: <X, 1> and <X, X>.
struct Moments {
  std::int64_t sum = 0;
  std::int64_t squares = 0;

  void add(int sample) {
    sum += sample;
    squares += sample * sample;
  }
};

template <class Sample>
Moments moments_of(const View<Sample>& plane, const Rect& box) {
  Moments moments;
  for (int y = box.y; y < box.y + box.height; ++y) {
    for (int x = box.x; x < box.x + box.width; ++x) moments.add(plane(y, x));
  }
  return moments;
}

/// The samples must be at most 1020. They are summed in pieces that fit 32 bits, which vectorizes.
inline Moments moments_of(std::span<const std::int16_t> samples) {
  constexpr std::size_t kPiece = 2048;
  Moments moments;
  for (std::size_t first = 0; first < samples.size(); first += kPiece) {
    int sum = 0;
    int squares = 0;
    for (const std::int16_t sample :
         samples.subspan(first, std::min(kPiece, samples.size() - first))) {
      sum += sample;
      squares += sample * sample;
    }
    moments = {moments.sum + sum, moments.squares + squares};
  }
  return moments;
}

struct Score {
  double scale = 0;
  double offset = 0;
  double error = 0;
};

/// n <X, Y> - <X, 1> <Y, 1>, which is n times the product of X and Y less their means.
inline double centred_product(std::int64_t n, std::int64_t product, std::int64_t x_sum,
                              std::int64_t y_sum) {
  const double rough = static_cast<double>(n) * static_cast<double>(product) -
                       static_cast<double>(x_sum) * static_cast<double>(y_sum);
  // Up to 2^16 pixels both terms are below 2^53. Past that they may overflow even 64 bits, but
  // arithmetic modulo 2^64 still gives their difference whenever the difference fits.
  if (n <= (1 << 16) || std::abs(rough) > 0x1p62) return rough;
  using Wrapping = std::uint64_t;
  return static_cast<double>(static_cast<std::int64_t>(Wrapping(n) * Wrapping(product) -
                                                       Wrapping(x_sum) * Wrapping(y_sum)));
}

/// n |X - mean(X)|^2.
inline double spread(std::int64_t n, const Moments& moments) {
  return centred_product(n, moments.squares, moments.sum, moments.sum);
}

/// The collage error of one range against any domain.
class CollageError {
 public:
  CollageError(const Levels& levels, std::int64_t pixels, const Moments& range)
      : levels_(levels),
        pixels_(pixels),
        sum_(range.sum),
        spread_(spread(pixels, range)),
        mean_(static_cast<double>(range.sum) / static_cast<double>(pixels)) {}

  /// `product` is <R, D>. With r and d less their means, and o' the best offset for the scale s,
  /// |R - s D - o|^2 = |r - s d|^2 + n (o - o')^2: equation (1) of Hartenstein and Saupe, in a form
  /// that does not cancel on bright blocks.
  /// With `wanted`, the scale is the level nearest to that, and not to the best.
  [[nodiscard]] Score operator()(const Moments& domain, std::int64_t product,
                                 const double* wanted = nullptr) const {
    const double domain_spread = spread(pixels_, domain) / 16;
    const double covariance = centred_product(pixels_, product, sum_, domain.sum) / 4;
    const double best_scale = domain_spread > 0 ? covariance / domain_spread : 0;
    const double scale =
        levels_.scale(levels_.scale_index(wanted != nullptr ? *wanted : best_scale));
    const double domain_mean =
        levels_.removes_mean() ? 0 : static_cast<double>(domain.sum) / (4 * pixels());
    return finish(scale, spread_ + scale * (scale * domain_spread - 2 * covariance), domain_mean);
  }

  /// False only if |r - s d|^2 exceeds `error` for every s: it is |r|^2 - <r, d>^2 / |d|^2 or more.
  [[nodiscard]] bool may_beat(const Moments& domain, std::int64_t product, double error) const {
    const double covariance = centred_product(pixels_, product, sum_, domain.sum);
    return covariance * covariance >= (spread_ - error * pixels()) * spread(pixels_, domain);
  }

  /// The map with scale 0, for a range that has no domain.
  [[nodiscard]] Score flat() const { return finish(0, spread_, 0); }

  /// ScaleOffset gives a constant range the scale 0 with every domain.
  [[nodiscard]] bool is_same_for_all() const { return !levels_.removes_mean() && spread_ == 0; }

  /// |r|^2, the error that is left if the scale is 0 and the offset exact.
  [[nodiscard]] double variation() const { return spread_ / pixels(); }
  [[nodiscard]] double mean() const { return mean_; }
  [[nodiscard]] double pixels() const { return static_cast<double>(pixels_); }

  /// The part of the error that no domain changes: the rounding of ScaleMean's mean.
  [[nodiscard]] double fixed_error() const {
    return levels_.removes_mean() ? finish(0, 0, 0).error : 0;
  }

 private:
  [[nodiscard]] Score finish(double scale, double residual_spread, double domain_mean) const {
    const double best_offset = mean_ - scale * domain_mean;
    const double offset = levels_.offset(scale, levels_.offset_index(scale, best_offset));
    const double miss = offset - best_offset;
    return {scale, offset, std::max(residual_spread, 0.0) / pixels() + pixels() * miss * miss};
  }

  Levels levels_;
  std::int64_t pixels_;
  std::int64_t sum_;
  double spread_;
  double mean_;
};

}  // namespace pyfic
