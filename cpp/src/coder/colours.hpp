#pragma once

// The codec's luma and chromas, in 8 bits: Y = (R + G + B) / 3, U = 128 + (R - B) / 2 and
// V = 128 + (R - 2G + B) / 4.

#include <algorithm>
#include <cstdint>

namespace pyfic::coder {

/// One plane's sample of a pixel of `channels` values.
inline std::uint8_t plane_sample(const std::uint8_t* pixel, int channels, int plane) {
  if (channels < 3 || plane == 3) return pixel[plane];
  const int sample = plane == 0   ? (pixel[0] + pixel[1] + pixel[2] + 1) / 3
                     : plane == 1 ? (pixel[0] - pixel[2] + 257) / 2
                                  : (pixel[0] - 2 * pixel[1] + pixel[2] + 514) / 4;
  return static_cast<std::uint8_t>(std::min(sample, 255));
}

/// In place, from the three planes' samples.
inline void restore_rgb(std::uint8_t* pixel) {
  const int luma = 3 * pixel[0];
  const int warmth = 3 * (pixel[1] - 128);
  const int magenta = 2 * (pixel[2] - 128);
  for (const int thirds : {luma + magenta + warmth, luma - 2 * magenta, luma + magenta - warmth})
    *pixel++ = static_cast<std::uint8_t>(std::clamp((thirds + 1) / 3, 0, 255));
}

}  // namespace pyfic::coder
