// One plane of version 3, without the tiles and the scaling that make fuzz_codec slow. The first
// three bytes give the size, the shade, and whether it is a chroma.

#include <array>

#include "codec/decoding/plane_code.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  using namespace pyfic::codec;
  constexpr std::array kSides{1, 4, 4, 5, 8, 8, 12, 16, 16, 19, 32, 64};
  if (size < 4) return 0;
  const Pair sides{kSides[data[0] % kSides.size()], kSides[data[1] % kSides.size()]};
  const bool is_chroma = data[2] >= 128;
  Shades shades(sides);
  shades.at(0, 0) = data[2] % kShades;
  Plane luma(sides[kY], sides[kX]);
  luma.fill(0);
  luma.row(0)[0] = kMaxSample;
  pyfic::RangeReader input({data + 3, size - 3});
  PlaneCode code = read_plane(input, sides, is_chroma, shades, 3);
  Plane attractor = attractor_of(code, is_chroma ? &luma : nullptr, code.passes);
  restore_plane(std::move(attractor), code, shades);
  return 0;
} catch (const pyfic::DecodeError&) {
  return 0;
}
