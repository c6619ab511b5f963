#pragma once

// Between a picture's interleaved samples and the planes that are coded.

#include <cstdint>
#include <vector>

#include "codec/pictures/alpha.hpp"
#include "codec/syntax/stream.hpp"

namespace pyfic::codec {

/// Luma, then two chromas if there is colour, then alpha if there is any.
struct Planes {
  std::vector<Plane> planes;
  /// Empty without alpha.
  CoverageMask coverage;
};

/// Finds the values that a 16-bit picture uses.
Header header_of(const void* samples, const Layout& layout);

/// The mean squared error over the peak's square. The colours of clear pixels do not count.
double relative_error(const Header& header, const void* samples, const void* decoded_samples);

Planes load_planes(const void* samples, const Header& header, const Rect& area);

/// Writes `area` of the planes to `samples`, whose rows are `row_pixels` apart. Spoils the planes.
void store_planes(Planes& planes, const Header& header, const Rect& area, void* samples,
                  std::size_t row_pixels);

/// Calls work(samples), cast to 8 or 16 bits.
template <class Void, class Work>
auto with_depth(Void* samples, int depth, Work work) {
  constexpr bool kIsConst = std::is_const_v<Void>;
  if (depth == 8)
    return work(
        static_cast<std::conditional_t<kIsConst, const std::uint8_t, std::uint8_t>*>(samples));
  return work(
      static_cast<std::conditional_t<kIsConst, const std::uint16_t, std::uint16_t>*>(samples));
}

}  // namespace pyfic::codec
