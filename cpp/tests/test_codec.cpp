#include <cmath>

#include <doctest.h>

#include "pyfic/error.hpp"
#include "samples.hpp"

namespace pyfic::samples {
namespace {

double psnr(const Bytes& a, const Bytes& b) {
  double error = 0;
  for (std::size_t i = 0; i < a.size(); ++i) error += std::pow(a[i] - b[i], 2);
  return 10 * std::log10(255.0 * 255.0 * static_cast<double>(a.size()) / error);
}

}  // namespace

TEST_CASE("every layout codes alike on any number of threads, and gives valid maps") {
  for (const Encoding& encoding : encodings()) {
    const auto& [layout, options, kind] = encoding;
    INFO(layout.height, " x ", layout.width, " x ", layout.channels);
    const Bytes original = encoding.picture();
    const Bytes stream = encode(original.data(), layout, options);
    CHECK(stream == encode(original.data(), layout, options, {3}));
    const Rect whole{0, 0, layout.height, layout.width};
    const Bytes decoded = decode(stream, layout.height, layout.width, whole);
    CHECK(decoded == decode(stream, layout.height, layout.width, whole, 3));
    // The colours under clear pixels are free to change.
    if (layout.depth == 8 && layout.channels % 2 == 1) CHECK(psnr(original, decoded) > 20);
    for (int plane = 0; plane < layout.channels; ++plane) {
      CHECK_NOTHROW(validate(plane_code(stream, plane)));
    }
  }
}

TEST_CASE("a region is that part of the whole, at any scale") {
  const Gray image(40, 70);
  const Bytes stream = encode(image.pixels.data(), {image.height, image.width});
  for (const int tenths : {2, 10, 15, 40}) {
    const int height = image.height * tenths / 10;
    const int width = image.width * tenths / 10;
    const Bytes whole = decode(stream, height, width, {0, 0, height, width});
    CHECK(decode(stream, height, width, {height - 1, 3, 1, width - 3}) ==
          Bytes(whole.end() - (width - 3), whole.end()));
  }
}

TEST_CASE("targets are met") {
  const Gray image(40, 44);
  const Layout layout{image.height, image.width};
  CHECK(encode(image.pixels.data(), layout, {MaxBytes{300}}).size() <= 300);
  const Bytes stream = encode(image.pixels.data(), layout, {MinPsnr{33}});
  CHECK(psnr(image.pixels, decode(stream, 40, 44, {0, 0, 40, 44})) >= 33);
  CHECK_THROWS_AS(encode(image.pixels.data(), layout, {MaxBytes{2}}), UnreachableTarget);
}

TEST_CASE("a truncated stream is refused") {
  const Bytes stream = encode(picture({20, 20}).data(), {20, 20});
  for (std::size_t length = 0; length < stream.size() / 2; length += 3) {
    CHECK_THROWS_AS(decode(std::span(stream).first(length), 20, 20, {0, 0, 20, 20}), DecodeError);
  }
}

}  // namespace pyfic::samples
