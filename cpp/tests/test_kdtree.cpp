#include <algorithm>
#include <array>
#include <vector>

#include <doctest.h>

#include "pyfic/kdtree.hpp"
#include "samples.hpp"

namespace pyfic::samples {

TEST_CASE("the kd-tree finds the nearest points, duplicates among them") {
  constexpr int kAxes = 5;
  const Bytes levels = picture({100, 100});
  const std::vector<float> points(levels.begin(), levels.end());
  const KdTree<float> tree(points, kAxes, {3});
  KdTree<float>::Workspace workspace(tree);
  for (std::size_t start = 1; start + kAxes < points.size(); start += 250) {
    std::vector<float> distances(tree.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
      const float difference = points[i] - points[start + i % kAxes];
      distances[i / kAxes] += difference * difference;
    }
    std::ranges::sort(distances);
    std::array<KdTree<float>::Neighbor, 3> nearest{};
    REQUIRE(tree.query(&points[start], nearest, {}, workspace).size() == nearest.size());
    for (std::size_t rank = 0; rank < nearest.size(); ++rank) {
      CHECK(nearest[rank].squared_distance == distances[rank]);
    }
  }
}

}  // namespace pyfic::samples
