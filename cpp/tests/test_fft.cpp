#include <doctest.h>

#include "pyfic/correlate.hpp"

namespace pyfic {

TEST_CASE("pruning skips more for smaller ranges") {
  const std::int64_t whole = count_operations("radix2", 64, 4);
  CHECK(count_operations("radix2", 64, 32) == whole);
  CHECK(count_operations("radix2-pruned", 64, 64) == whole);
  CHECK(100 * count_operations("radix2-pruned", 64, 4) < 65 * whole);
  for (int side = 4; side < 64; side *= 2) {
    CHECK(count_operations("radix2-pruned", 64, side) <
          count_operations("radix2-pruned", 64, 2 * side));
  }
}

TEST_CASE("brute takes two operations a pixel") {
  CHECK(count_operations("brute", 32, 5) == 2 * 5 * 5 * 32 * 32);
}

}  // namespace pyfic
