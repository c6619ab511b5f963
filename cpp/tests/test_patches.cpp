#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <doctest.h>

#include "patch_cases.hpp"
#include "samples.hpp"

namespace pyfic::samples {

TEST_CASE("every method of nearest finds the same distances") {
  for (const PatchCase& one : patch_cases()) {
    INFO(one.name);
    const Neighbors first = find_neighbors(one, one.methods[0], 1);
    for (const patches::Algorithm method : one.methods) {
      const Neighbors found = find_neighbors(one, method, 3);
      CHECK(std::ranges::equal(found.distances, first.distances, [](float a, float b) {
        return a == b || std::abs(a - b) <= 1e-5F * a + 1e-8F;
      }));
    }
  }
}

TEST_CASE("a patch finds itself, and a template its place") {
  const Gray image(40, 50);
  const Pixels pixels{image.pixels.data(), 40, 50};
  const Place corner{21, 33};
  float distance = 1;
  Place place{};
  nearest(pixels, pixels, {.at = std::span(&corner, 1)}, {&distance, 1}, {&place, 1});
  CHECK((distance == 0 && place.y == 21 && place.x == 33));
  CHECK_THROWS_AS(nearest(pixels, pixels, {}, {&distance, 1}, {&place, 1}), std::invalid_argument);

  const Pixels rows{&image.pixels[17 * 50], 9, 50};
  const std::vector<std::uint8_t> mask(image.pixels.begin(), image.pixels.begin() + 9 * 50);
  for (const auto flags : {std::span<const std::uint8_t>{}, std::span(mask)}) {
    std::vector<double> scores(32);
    match_template(pixels, rows, flags, scores);
    CHECK(std::ranges::max_element(scores) - scores.begin() == 17);
    CHECK(scores[17] == doctest::Approx(1));
  }
}

}  // namespace pyfic::samples
