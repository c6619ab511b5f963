#include "engine/patches/tree/patch_index.hpp"

namespace pyfic::patches {

// Rows are taken nearest first, and each from the patch's column outwards.
int offer_copies(const Problem& problem, Place patch, std::span<const Place> copies,
                 double distance, Shortlist& list) {
  const auto from = [&](int y, int x) {
    return std::ranges::partition_point(
        copies, [&](Place copy) { return copy.y != y ? copy.y < y : copy.x < x; });
  };
  const auto offer_copy = [&](Place copy) {
    return offer({distance, copy.y - patch.y, copy.x - patch.x}, list);
  };
  if (copies.size() == 1) {
    if (problem.is_apart(copies[0].y - patch.y, copies[0].x - patch.x)) offer_copy(copies[0]);
    return 0;
  }
  const int apart =
      std::min(problem.search.apart, std::max(problem.radius.height, problem.radius.width) + 1);
  auto below = from(patch.y, 0);
  auto above = below;
  int rows = 0;
  for (; above != copies.begin() || below != copies.end(); ++rows) {
    const bool goes_down = above == copies.begin() ||
                           (below != copies.end() && below->y - patch.y < patch.y - above[-1].y);
    const int y = goes_down ? below->y : above[-1].y;
    if (!precedes({distance, y - patch.y, 0}, list.last)) break;
    const auto first = goes_down ? below : from(y, 0);
    const auto last = goes_down ? from(y + 1, 0) : above;
    // Offering the nearer side first fills the list with copies that stay.
    const int gap = std::abs(y - patch.y) < apart ? apart : 0;
    auto right = from(y, patch.x + gap);
    for (auto left = gap > 0 ? from(y, patch.x - gap + 1) : right;
         left != first || right != last;) {
      const bool goes_right =
          left == first || (right != last && right->x - patch.x < patch.x - left[-1].x);
      if (!offer_copy(goes_right ? *right++ : *--left)) break;
    }
    (goes_down ? below : above) = goes_down ? last : first;
  }
  return rows;
}

}  // namespace pyfic::patches
