// The codec's stream. The input is a bare payload, so no checksum stands in the way.

#include <algorithm>
#include <array>

#include "pyfic/codec.hpp"
#include "pyfic/error.hpp"
#include "samples.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::int64_t kMostPixels = 1 << 11;
  constexpr std::array kEighths{1, 3, 8, 8, 12, 16, 40};
  const std::span stream(data, size);
  try {
    const pyfic::Layout layout = pyfic::read_layout(stream);
    if (std::int64_t{layout.height} * layout.width > kMostPixels) return 0;

    // The length picks the scale, the region and the plane, so that any valid stream is an input.
    const int eighths = kEighths[size % kEighths.size()];
    const int height = std::max(1, layout.height * eighths / 8);
    const int width = std::max(1, layout.width * eighths / 8);
    const pyfic::Rect part{height / 3, width / 2, height - height / 3, width - width / 2};
    pyfic::samples::decode(stream, height, width,
                           size % 3 == 0 ? part : pyfic::Rect{0, 0, height, width});
    if (size % 2 == 0) {
      // Maps that are not a valid code throw std::invalid_argument, which is a finding.
      pyfic::validate(
          pyfic::samples::plane_code(stream, static_cast<int>(size / 2 % layout.channels)));
    }
  } catch (const pyfic::DecodeError&) {
    return 0;
  }
  return 0;
}
