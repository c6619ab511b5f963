// The fractal coder's stream, as a bare payload.

#include "pyfic/coder.hpp"
#include "pyfic/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  constexpr std::int64_t kMostPixels = 1 << 9;
  const pyfic::Layout layout = pyfic::read_codes_layout({data, size});
  if (std::int64_t{layout.height} * layout.width > kMostPixels) return 0;
  const int height = layout.height + layout.width % 3;
  std::vector<std::uint8_t> samples(std::size_t{1} * height * layout.width * layout.channels);
  pyfic::decode_codes({data, size}, height, layout.width, samples.data());
  return 0;
} catch (const pyfic::DecodeError&) {
  return 0;
}
