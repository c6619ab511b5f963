#pragma once

#include <cstdint>
#include <string_view>

#include "pyfic/execution.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

/// Circular cross correlation (Hartenstein and Saupe, Definition 1): result(y, x) is the sum of
/// block(i, j) * image(y + i, x + j), with the image's indices taken modulo its size, which is also
/// the result's. `method` is brute, direct, fft, radix2 or radix2-pruned.
void correlate(View<const double> image, View<const double> block, std::string_view method,
               View<double> result, const Execution& execution = {});

/// Runs brute, radix2 or radix2-pruned on numbers that count their additions and multiplications,
/// and returns the count for one square range against a square plane whose spectrum is known. The
/// plane's side is a power of two from 32 to 1024.
std::int64_t count_operations(std::string_view method, int plane_side, int range_side);

}  // namespace pyfic
