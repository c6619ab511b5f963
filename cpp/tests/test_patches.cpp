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

TEST_CASE("a cost volume is least where its patch lies, and infinite outside the source") {
  const Gray image(40, 50);
  const Pixels pixels{image.pixels.data(), 40, 50};
  const std::array<Place, 2> corners{{{21, 33}, {0, 0}}};
  const std::array<Place, 2> guesses{{{1, -2}, {-30, 0}}};
  const PatchSearch search{.at = corners, .radius = 1, .radius_across = 2, .guess = guesses};
  std::array<float, 30> costs{};
  cost_volume(pixels, pixels, search, costs);
  CHECK(std::ranges::find(costs, 0.0F) - costs.begin() == 4);
  CHECK(std::ranges::count(costs, std::numeric_limits<float>::infinity()) == 15);
  CHECK_THROWS_AS(cost_volume(pixels, pixels, search, std::span(costs).first(29)),
                  std::invalid_argument);
}

TEST_CASE("a template is found in an image that lacks some pixels") {
  Gray image(40, 50);
  const std::vector<std::uint8_t> rows(&image.pixels[17 * 50], &image.pixels[26 * 50]);
  std::vector<std::uint8_t> counts(image.pixels.size(), 1);
  for (std::size_t i = 0; i < counts.size(); i += 3) counts[i] = image.pixels[i] = 0;
  std::vector<double> scores(32);
  match_template({image.pixels.data(), 40, 50}, {rows.data(), 9, 50}, {}, scores, {},
                 {.has_colours = true, .image_mask = counts});
  CHECK(scores[17] == doctest::Approx(1));
}

}  // namespace pyfic::samples
