#include "pyfic/correlate.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <stdexcept>
#include <string>

#include "base/parallel.hpp"
#include "engine/searches/brute.hpp"
#include "engine/searches/direct/products.hpp"
#include "fft/fold.hpp"
#include "fft/transform.hpp"

namespace pyfic {
namespace {

using Plane = View<const double>;

/// The products' kernel works on multiples of this many results.
constexpr int kRun = 64;

/// The image repeated to fill `size`, and a run of zeros.
std::vector<double> repeat(Plane image, Shape size) {
  std::vector<double> samples;
  samples.reserve(size.area() + kRun);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x)
      samples.push_back(image(y % image.height, x % image.width));
  }
  samples.resize(size.area() + kRun);
  return samples;
}

void correlate_by_sums(Plane image, Plane block, bool on_vectors, View<double> result,
                       const Execution& execution) {
  const Shape size{image.height + block.height - 1, image.width + block.width - 1};
  const std::vector<double> samples = repeat(image, size);
  std::vector<std::ptrdiff_t> offsets;
  for (std::ptrdiff_t y = 0; y < block.height; ++y) {
    for (int x = 0; x < block.width; ++x) offsets.push_back(y * size.width + x);
  }
  const std::size_t runs = (image.width + kRun - 1) / kRun;
  parallel_for(image.height * runs, execution, [&](std::size_t task, Worker&) {
    const auto y = static_cast<int>(task / runs);
    const auto x = static_cast<int>(task % runs * kRun);
    const int count = std::min(kRun, image.width - x);
    const double* first = &samples[static_cast<std::size_t>(y) * size.width + x];
    std::array<double, kRun> sums{};
    if (on_vectors) {
      PYFIC_DISPATCH(multiply_doubles)(
          {first, offsets.data(), block.data, offsets.size(), 1, kRun, sums.data()});
    } else {
      for (int i = 0; i < count; ++i)
        sums[i] =
            inner_product<double>(block.data, block.height, block.width, first + i, size.width);
    }
    std::copy_n(sums.begin(), count, &result(y, x));
  });
}

/// A side that is no power of two is continued periodically, so far that no result needs to wrap.
int radix2_side(int side, int extent) {
  const auto length = static_cast<unsigned>(side);
  return std::max(
      kLeastRadix2Side,
      static_cast<int>(std::has_single_bit(length) ? length : std::bit_ceil(length + extent - 1)));
}

void correlate_by_fft(Plane image, Plane block, Fft fft, View<double> result) {
  const Shape size = fft == Fft::kPocketfft ? Shape{image.height, image.width}
                                            : Shape{radix2_side(image.height, block.height),
                                                    radix2_side(image.width, block.width)};
  Transform<double> transform(fft, size);
  AlignedVector<double> spectrum;
  transform.forward({repeat(image, size).data(), size.height, size.width, size.width}, spectrum);
  AlignedVector<double> sums;
  transform.correlate(block, {}, spectrum, sums);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x)
      result(y, x) = sums[transform.place(y, x)] / transform.gain();
  }
}

}  // namespace

void correlate(Plane image, Plane block, std::string_view method, View<double> result,
               const Execution& execution) {
  if (std::min({image.height, image.width, block.height, block.width}) < 1 ||
      std::max({image.height, image.width, block.height, block.width}) > (1 << 28)) {
    throw std::invalid_argument("image or block is empty or too large");
  }
  if (result.height != image.height || result.width != image.width) {
    throw std::invalid_argument("result must have the image's size");
  }
  std::vector<double> storage;
  const Plane folded =
      fold({block.height, block.width}, {image.height, image.width}, storage, block);
  if (method == "brute" || method == "direct") {
    correlate_by_sums(image, folded, method == "direct", result, execution);
  } else if (method == "fft") {
    correlate_by_fft(image, folded, library_fft(), result);
  } else if (method == "radix2" || method == "radix2-pruned") {
    correlate_by_fft(image, folded, method == "radix2" ? Fft::kRadix2 : Fft::kRadix2Pruned, result);
  } else {
    throw std::invalid_argument(
        "method must be one of brute, direct, fft, radix2, radix2-pruned, not '" +
        std::string(method) + "'");
  }
}

}  // namespace pyfic
