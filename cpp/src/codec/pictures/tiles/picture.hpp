#pragma once

#include "codec/encoding/costs/tradeoff.hpp"
#include "codec/pictures/eye/eye.hpp"
#include "codec/pictures/samples/samples.hpp"

namespace pyfic::codec {

/// A picture to code, and what its errors count for.
struct Picture {
  Picture(const void* its_samples, const Layout& layout, const EncodeOptions& options,
          const Tools& its_tools);

  /// Widens the planes' range to all but the reserved values. False if it was that wide.
  bool take_in_outliers();

  /// The planes of an area as they are coded.
  [[nodiscard]] Planes load(const Rect& area) const;
  /// `gains` may say how many times each cell's errors count.
  [[nodiscard]] Shades shades(const Plane& luma, std::span<const float> gains = {}) const;
  /// None, unless the picture is in colour and for the eye.
  [[nodiscard]] Emphases emphases(std::span<const Plane> planes) const;
  /// `lambda` is luma's, in squared 8-bit levels for a bit.
  [[nodiscard]] Tradeoff tradeoff(int plane, double lambda, const Shades& shades,
                                  const Emphases& emphases = {}) const;

  const void* samples;
  Header header;
  Tools tools;
  /// Whether to code the colours of fully clear pixels.
  bool keeps_hidden;
  /// Whether the target is a quality, so that a few more bytes may buy a better picture.
  bool has_leeway;
  /// That of PSNR.
  int peak = 255;
  /// The usual one, unless the picture is for the eye.
  Transfer transfer;

 private:
  void set_range(const Extent& range);

  Extent valid_{0, 255};
  std::optional<double> gamma_;
};

}  // namespace pyfic::codec
