#pragma once

#include <cstdint>
#include <optional>
#include <variant>

namespace pyfic {

/// One range and the map that fills it. This is also the row of Python's `FractalCode.maps`.
///
/// The domain is the block at (domain_y, domain_x), twice the range's size, with each 2 x 2
/// averaged. The isometry flips it left-right (bit 0), then top-bottom (bit 1), then transposes it
/// (bit 2); a transposed domain is 2 * width high and 2 * height wide, so that it fits the range.
struct Map {
  std::int32_t y = 0;
  std::int32_t x = 0;
  std::int32_t height = 0;
  std::int32_t width = 0;
  std::int32_t domain_y = 0;
  std::int32_t domain_x = 0;
  /// 64 bits wide so that rows have no padding, and equal maps are equal bytes.
  std::int64_t isometry = 0;
  double scale = 0;
  double offset = 0;
  /// The collage error, a sum of squares. NaN where the original image is unknown.
  double error = 0;
};

/// The domains that a search may use.
struct Pool {
  /// Positions are the multiples of this.
  int step = 2;
  /// Whether a domain may run round the image's border.
  bool wrap = true;
  /// 1 or 8.
  int isometries = 1;
  /// 2, or 1 for domains of the range's own size, which a FractalCode cannot have.
  int shrink = 2;
  /// The farthest that a domain's centre may lie from its range's along each axis, in pixels of the
  /// picture. The distance is never measured round the border.
  std::optional<int> radius = std::nullopt;
};

/// range = scale * D + offset (Hartenstein and Saupe, section 4.1).
struct ScaleOffset {
  int scale_bits = 5;
  int offset_bits = 7;
  double max_scale = 0.99;
};

/// range = scale * (D - mean(D)) + offset (Tong and Wong, section V-A).
struct ScaleMean {
  int scale_bits = 2;
  int mean_bits = 7;
  /// Adds the negative of each scale level.
  bool is_signed = false;
};

using Quantizer = std::variant<ScaleOffset, ScaleMean>;

}  // namespace pyfic
