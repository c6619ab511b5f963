#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>

#include <doctest.h>

#include "pyfic/merge.hpp"
#include "samples.hpp"

namespace pyfic::samples {
namespace {

bool is_exact(std::string_view search) {
  constexpr std::array<std::string_view, 9> kExact{
      "exact", "brute", "direct", "fft", "radix2", "radix2-pruned", "sieve", "pyramid", "angular"};
  return std::ranges::find(kExact, search) != kExact.end();
}

void check_against(const FractalCode& found, const FractalCode& best, std::string_view search) {
  CHECK_NOTHROW(validate(found));
  if (is_exact(search)) CHECK(bytes_of(found.maps) == bytes_of(best.maps));
  CHECK(std::ranges::equal(found.maps, best.maps, std::ranges::greater_equal{}, &Map::error,
                           &Map::error));
}

}  // namespace

TEST_CASE("exact searches equal brute force, and no search beats it") {
  for (const Gray& image : {Gray(33, 35), Gray(3, 21), Gray(1, 1)}) {
    for (const Setting& setting : settings()) {
      for (const int size : {4, 8, 16}) {
        const FractalCode best = fit_squares(image, size, setting, "brute");
        for (const std::string_view search : search_names()) {
          INFO(std::string(search), ", size ", size, ", step ", setting.pool.step);
          check_against(fit_squares(image, size, setting, search, 3), best, search);
        }
      }
    }
  }
}

TEST_CASE("regions of any shape are searched exactly") {
  const Gray image(31, 40);
  const std::vector<std::int32_t> labels = rings(image.height, image.width);
  for (const Setting& setting : settings()) {
    const FractalCode best = fit_regions(image, labels, setting, "brute");
    for (const std::string_view search : {"exact", "direct", "fft", "radix2", "radix2-pruned"}) {
      INFO(std::string(search), ", step ", setting.pool.step);
      check_against(fit_regions(image, labels, setting, search, 3), best, search);
    }
  }
}

TEST_CASE("merging gives the regions asked for, on any number of threads") {
  for (const Gray& image : {Gray(17, 22), Gray(1, 40)}) {
    for (const Setting& setting : settings()) {
      for (const int count : {1, 4}) {
        const auto labels = merge_regions(image.view(), count, setting.pool, setting.quantizer);
        CHECK(std::ranges::max(labels) == count - 1);
        CHECK(labels == merge_regions(image.view(), count, setting.pool, setting.quantizer, {3}));
      }
    }
  }
}

TEST_CASE("a search that indexes reports progress, and can be cancelled, within its one batch") {
  struct Cancelled : std::exception {};
  const Gray image(48, 48);
  const std::vector<Range> ranges = uniform_ranges(48, 48, 8);
  for (const char* name : {"pyramid", "angular", "ann", "histogram", "fisher", "hurtgen"}) {
    INFO(std::string(name));
    std::vector<double> seen;
    const auto run = [&](double stop) {
      const auto record = [&](double done) {
        seen.push_back(done);
        if (done > stop) throw Cancelled();
      };
      find_maps(image.view(), ranges, {}, {}, {name}, {1, record});
    };
    run(2);
    CHECK(std::ranges::is_sorted(seen));
    // The index takes the first fifth.
    CHECK_THROWS_AS(run(0.3), Cancelled);
    CHECK(seen.back() < 1);
  }
}

TEST_CASE("a range outside the image is refused") {
  const std::vector<Range> ranges{{{4, 4, 8, 8}}};
  CHECK_THROWS_AS(find_maps(Gray(8, 16).view(), ranges), std::invalid_argument);
}

}  // namespace pyfic::samples
