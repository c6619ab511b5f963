#pragma once

// Between a picture's interleaved samples and the planes that are coded.

#include "codec/overlays/outliers.hpp"
#include "codec/palette/palette.hpp"

namespace pyfic::codec {

/// A range of values.
struct Extent {
  int low;
  int high;

  [[nodiscard]] int span() const { return high - low; }
};

struct Extents {
  /// The values of all the visible samples, apart from alpha.
  Extent whole;
  /// The same without the reserved values.
  Extent valid;
  /// The valid values without a few extreme samples, and without far ones that mark missing data.
  Extent bulk;
};

Extents extents_of(const std::uint16_t* samples, const Layout& layout,
                   std::span<const int> reserved, bool keeps_hidden);

/// What is coded exactly, and laid over the planes' pixels.
struct Overlays {
  /// Empty without alpha.
  CoverageMask coverage;
  std::array<Outliers, 3> outliers;
};

struct Planes {
  /// Luma, then two chromas if there is colour, then alpha if there is any.
  std::vector<Plane> planes;
  Overlays overlays;
};

/// The mean squared error over the peak's square. The colours of clear pixels do not count.
double relative_error(const Layout& layout, int peak, const void* samples,
                      const void* decoded_samples);

/// Outliers, and unless `keeps_hidden` the colours of clear pixels, give way to their surroundings.
Planes load_planes(const void* samples, const Header& header, const Rect& area, bool keeps_hidden);

/// Turns interleaved 8-bit RGB into luma and chromas in place, or back. Grey is left alone.
void convert_bytes(std::span<std::uint8_t> bytes, int channels, bool makes_rgb);

/// Writes `area` of an exact tile to `samples`, whose rows are `row_pixels` apart.
void store_palette(const PaletteTile& tile, const Layout& layout, const Rect& area, void* samples,
                   std::size_t row_pixels);

/// The same for planes, which it spoils.
void store_planes(Planes& planes, const Header& header, const Rect& area, void* samples,
                  std::size_t row_pixels);

}  // namespace pyfic::codec
