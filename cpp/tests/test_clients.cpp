// The engine's interface, and the two clients that are built on it alone.

#include <doctest.h>

#include "pyfic/coder.hpp"
#include "pyfic/enlarge.hpp"
#include "samples.hpp"

namespace pyfic::samples {
namespace {

double mean_difference(const Bytes& a, const Bytes& b) {
  double total = 0;
  for (std::size_t i = 0; i < a.size(); ++i) total += std::abs(a[i] - b[i]);
  return total / static_cast<double>(a.size());
}

}  // namespace

TEST_CASE("exact searches agree on the k best of any pool, and score gives the same maps") {
  const Gray image(30, 41);
  const Gray other(25, 22);
  const std::vector<Range> ranges = {{{0, 0, 4, 4}}, {{9, 8, 8, 8}}, {{10, 11, 3, 6}}};
  for (const Codebook& codebook : {Codebook{{}, {1, true, 8, 1}}, Codebook{{}, {2, false, 8, 2, 7}},
                                   Codebook{other.view(), {1, false, 1, 1, 5}, ScaleMean{}}}) {
    std::vector<Map> maps = match(image.view(), ranges, codebook, {"brute"}, 3).maps;
    const Bytes expected = bytes_of(maps);
    for (const char* name : {"exact", "direct", "sieve", "fft", "pyramid", "angular"}) {
      INFO(name);
      CHECK(bytes_of(match(image.view(), ranges, codebook, {name}, 3, {2}).maps) == expected);
    }
    for (Map& map : maps) map.scale = map.offset = map.error = 0;
    score(image.view(), maps, codebook);
    CHECK(bytes_of(maps) == expected);
  }
}

TEST_CASE("the fractal coder codes every layout alike on any number of threads") {
  for (const int channels : {1, 2, 3, 4}) {
    const Layout layout{21, 26, channels};
    const Bytes original = picture(layout);
    const CoderOptions options{.search = {channels < 3 ? "ann" : "fisher"}};
    const Bytes stream = encode_codes(original.data(), layout, options);
    CHECK(stream == encode_codes(original.data(), layout, options, {3}));
    Bytes decoded(original.size());
    decode_codes(stream, layout.height, layout.width, decoded.data());
    CHECK(mean_difference(original, decoded) < 20);
  }
}

TEST_CASE("enlarging takes every layout, alike on any number of threads") {
  for (const Layout& layout : {Layout{9, 400, 1, 8}, Layout{13, 10, 4, 16}, Layout{1, 3, 3, 8}}) {
    const Bytes original = picture(layout);
    Bytes large(original.size() * 6);
    Bytes again(large.size());
    enlarge(original.data(), layout, 3 * layout.height, 2 * layout.width, large.data());
    enlarge(original.data(), layout, 3 * layout.height, 2 * layout.width, again.data(), {3});
    CHECK(large == again);
    CHECK(large != Bytes(large.size()));
    CHECK_THROWS_AS(enlarge(original.data(), layout, 9 * layout.height, layout.width, nullptr),
                    std::invalid_argument);
  }
}

}  // namespace pyfic::samples
