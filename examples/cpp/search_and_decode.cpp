// Finds the fractal code of a picture, stores it, and decodes it at its own size and enlarged.

#include <cmath>
#include <cstdint>
#include <exception>
#include <iostream>
#include <vector>

#include <pyfic/attractor.hpp>
#include <pyfic/code_stream.hpp>
#include <pyfic/search.hpp>

namespace {

constexpr int kSide = 128;
using Pixels = std::vector<std::uint8_t>;

Pixels draw_ripples() {
  Pixels pixels;
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x) {
      pixels.push_back(static_cast<std::uint8_t>(128 + 100 * std::cos(std::hypot(y, x) / 9)));
    }
  }
  return pixels;
}

Pixels decode(const pyfic::FractalCode& code, int side) {
  Pixels pixels(side * side);
  pyfic::render_attractor(code, {pixels.data(), side, side, side});
  return pixels;
}

double psnr(const Pixels& a, const Pixels& b) {
  double error = 0;
  for (std::size_t i = 0; i < a.size(); ++i) error += std::pow(a[i] - b[i], 2);
  return 10 * std::log10(255.0 * 255.0 * static_cast<double>(a.size()) / error);
}

}  // namespace

int main() try {
  const Pixels original = draw_ripples();
  const pyfic::GrayView image{original.data(), kSide, kSide, kSide};

  pyfic::FractalCode code;
  code.height = code.width = kSide;
  code.pool = {.step = 2, .wrap = true, .isometries = 8};
  code.quantizer = pyfic::ScaleMean{};
  code.maps = pyfic::find_maps(image, pyfic::uniform_ranges(kSide, kSide, 8), code.pool,
                               code.quantizer, {.name = "exact"}, {.threads = 2})
                  .maps;

  const std::vector<std::uint8_t> stream = pyfic::write_code(code);
  const pyfic::FractalCode copy = pyfic::read_code(stream);
  const double quality = psnr(original, decode(copy, kSide));
  std::cout << copy.maps.size() << " maps in " << stream.size() << " bytes: " << quality << " dB\n"
            << "at four times the size: " << decode(copy, 4 * kSide).size() << " pixels\n";
  return quality > 35 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
