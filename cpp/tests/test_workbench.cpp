#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <doctest.h>

#include "pyfic/attractor.hpp"
#include "pyfic/code_stream.hpp"
#include "pyfic/error.hpp"
#include "samples.hpp"

namespace pyfic::samples {

TEST_CASE("one pass over the original leaves the collage error") {
  const Gray image(24, 30);
  const std::vector<float> start(image.pixels.begin(), image.pixels.end());
  for (const Setting& setting : settings()) {
    for (const FractalCode& code :
         {fit_squares(image, 5, setting), fit_regions(image, rings(24, 30), setting)}) {
      Bytes collage(image.pixels.size());
      render_attractor(code, {collage.data(), 24, 30, 30}, {1, {start.data(), 24, 30, 30}});
      double measured = 0;
      double claimed = 0;
      for (std::size_t i = 0; i < collage.size(); ++i)
        measured += std::pow(start[i] - collage[i], 2);
      for (const Map& map : code.maps) claimed += map.error;
      // Clipping to 0..255 only helps, and rounding changes little.
      CHECK(measured < 1.01 * claimed);
      CHECK(measured > 0.8 * claimed);
    }
  }
}

TEST_CASE("the attractor is the same on any number of threads") {
  const FractalCode code = fit_squares(Gray(24, 30), 4, settings()[1]);
  CHECK(render(code, 280, 350, 1) == render(code, 280, 350, 4));
}

TEST_CASE("a code survives its stream") {
  for (const FractalCode& code : codes()) {
    const FractalCode copy = read_code(write_code(code));
    CHECK(same_maps(copy, code));
    CHECK(render(copy, 17, 65) == render(code, 17, 65));
  }
}

TEST_CASE("a damaged stream is refused, or gives a valid code") {
  int refused = 0;
  for (const FractalCode& code : codes()) {
    const Bytes stream = write_code(code);
    for (std::size_t index = 0; index < stream.size(); ++index) {
      Bytes damaged = stream;
      damaged[index] ^= 1 << index % 7;
      FractalCode copy;
      try {
        copy = read_code(damaged);
      } catch (const DecodeError&) {
        ++refused;
        continue;
      }
      CHECK_NOTHROW(render(copy, 9, 9));
    }
  }
  CHECK(refused > 0);
}

TEST_CASE("invalid maps are refused before they are used") {
  FractalCode code = fit_squares(Gray(8, 8), 4, {});
  code.maps[2].domain_x = 8;
  CHECK_THROWS_AS(render(code, 8, 8), std::invalid_argument);
  CHECK_THROWS_AS(write_code(code), std::invalid_argument);
}

}  // namespace pyfic::samples
