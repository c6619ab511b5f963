#pragma once

// Rows of RGB samples to and from luma and two chromas: Y = (R + G + B) / 3, U = (R - B) / 2 and
// V = (R - 2G + B) / 4. The three axes are orthogonal, so their squared errors add up to RGB's.

#include "base/dispatch.hpp"

namespace pyfic::codec {

/// What a squared error in Y, U and V comes to in the sum over R, G and B.
inline constexpr double kColourWeights[3] = {3, 2, 8.0 / 3};

PYFIC_SLIM_KERNEL(void to_luma_chroma(std::int16_t* first, std::int16_t* second,
                                      std::int16_t* third, int count))
PYFIC_SLIM_KERNEL(void to_rgb(std::int16_t* first, std::int16_t* second, std::int16_t* third,
                              int count))
/// The same for the eye: Y = (17 R + 42 G + 5 B) / 64, U = (B - G) / 2 and V = (R - G) / 2. Near
/// grey these follow the cones' brightness and their two opponent signals. A stream's
/// header says which of the two it uses, so both are part of the format.
PYFIC_SLIM_KERNEL(void to_eye_colours(std::int16_t* first, std::int16_t* second,
                                      std::int16_t* third, int count))
PYFIC_SLIM_KERNEL(void from_eye_colours(std::int16_t* first, std::int16_t* second,
                                        std::int16_t* third, int count))
/// Between interleaved 8-bit channels and one row of samples for each.
PYFIC_SLIM_KERNEL(void split_bytes(const std::uint8_t* bytes, int channels, int count,
                                   std::int16_t* const* rows))
PYFIC_SLIM_KERNEL(void join_bytes(const std::int16_t* const* rows, int channels, int count,
                                  std::uint8_t* bytes))

}  // namespace pyfic::codec
