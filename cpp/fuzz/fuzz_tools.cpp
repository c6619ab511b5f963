// A tile's palette, or its overlays, without the planes that make fuzz_codec slow. The first three
// bytes give the size and the kind of samples.

#include "codec/pictures/tiles/tile_decoder.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  using namespace pyfic::codec;
  if (size < 4) return 0;
  const Pair sides{1 + data[0] % 27, 1 + data[1] % 35};
  const Header header{{sides[kY], sides[kX], 1 + data[2] % 4, (data[2] & 4) != 0 ? 16 : 8}};
  pyfic::RangeReader input({data + 3, size - 3});
  if ((data[2] & 8) != 0) {
    planes_of(read_palette_tile(input, sides, header.layout), header);
    return 0;
  }
  Overlays overlays;
  Copies copies(sides);
  Shades shades(sides);
  code_overlays(input, header, sides, overlays, copies, shades);
  Plane plane(sides[kY], sides[kX]);
  plane.fill(0);
  apply_copies(copies, {&plane, 1});
  return 0;
} catch (const pyfic::DecodeError&) {
  return 0;
}
