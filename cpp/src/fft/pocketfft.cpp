#include <complex>

// Renamed, so that the linker cannot give this copy to a program that has its own.
#define pocketfft pyfic_pocketfft
#define POCKETFFT_NO_MULTITHREADING
#include "pocketfft.hpp"

#include "fft/kernels.hpp"

namespace pyfic {
namespace {

using Complex = std::complex<double>;

pocketfft::stride_t strides(std::size_t row_length, std::size_t item_size) {
  return {static_cast<std::ptrdiff_t>(row_length * item_size),
          static_cast<std::ptrdiff_t>(item_size)};
}

/// Transforms only the block's own rows, which are padded in `scratch`; the others stay zero.
void forward(std::size_t rows, std::size_t columns, View<const double> block, double* scratch,
             double* spectrum) {
  const std::size_t width = columns / 2 + 1;
  const auto height = static_cast<std::size_t>(block.height);
  for (std::size_t y = 0; y < height; ++y) {
    const double* row = block.data + y * block.stride;
    for (int x = 0; x < static_cast<int>(columns); ++x)
      scratch[y * columns + x] = x < block.width ? row[x] : 0;
  }
  for (std::size_t i = 2 * height * width; i < 2 * rows * width; ++i) spectrum[i] = 0;
  auto* points = reinterpret_cast<Complex*>(spectrum);
  const pocketfft::stride_t stride = strides(width, sizeof(Complex));
  pocketfft::r2c({height, columns}, strides(columns, sizeof(double)), stride, 1, pocketfft::FORWARD,
                 scratch, points, 1.0);
  pocketfft::c2c({rows, width}, stride, stride, {0}, pocketfft::FORWARD, points, points, 1.0);
}

}  // namespace

void pocketfft_doubles(int rows, int columns, const Operands<double>& operands) {
  const auto height = static_cast<std::size_t>(rows);
  const auto length = static_cast<std::size_t>(columns);
  const std::size_t width = length / 2 + 1;
  double* product = operands.work;
  const double* left = operands.block_spectrum;
  const double* right = operands.image_spectrum;
  if (right == nullptr) {
    forward(height, length, operands.block, operands.work, operands.result);
    return;
  }
  if (left == nullptr) {
    forward(height, length, operands.block, operands.result, product);
    left = product;
  }
  for (std::size_t i = 0; i < 2 * height * width; i += 2) {
    const double re = left[i] * right[i] + left[i + 1] * right[i + 1];
    product[i + 1] = left[i] * right[i + 1] - left[i + 1] * right[i];
    product[i] = re;
  }
  auto* points = reinterpret_cast<Complex*>(product);
  const pocketfft::stride_t stride = strides(width, sizeof(Complex));
  pocketfft::c2c({height, width}, stride, stride, {0}, pocketfft::BACKWARD, points, points, 1.0);
  pocketfft::c2r({height, length}, stride, strides(length, sizeof(double)), 1, pocketfft::BACKWARD,
                 points, operands.result, 1.0);
}

}  // namespace pyfic
