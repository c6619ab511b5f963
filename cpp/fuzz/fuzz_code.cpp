// The fractal stream. The input is a bare payload, so no checksum stands in the way.

#include "exercise.hpp"
#include "pyfic/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::int64_t kMostPixels = 1 << 13;
  pyfic::FractalCode code;
  try {
    const pyfic::CodeSize claimed = pyfic::read_code_size({data, size});
    if (std::int64_t{claimed.height} * claimed.width > kMostPixels) return 0;
    code = pyfic::read_code({data, size});
  } catch (const pyfic::DecodeError&) {
    return 0;
  }
  pyfic::fuzz::exercise(code);
  return 0;
}
