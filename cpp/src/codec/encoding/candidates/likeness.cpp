#include "codec/encoding/candidates/likeness.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "base/isometry.hpp"

namespace pyfic::codec {
namespace {

/// A pixel may miss by this share of its range's contrast, and by this many samples at most.
constexpr double kMostMissedShare = 1.0 / 16;
constexpr double kMostMiss = 2 * kSamplesPerLevel;

bool is_from_elsewhere(const Block& range, const Mapping& mapping, const Pair& size) {
  const auto is_apart = [&](int axis) {
    return std::abs(mapping.domain[axis] - range.centred_domain(axis, size)) > range.side(axis) / 2;
  };
  return mapping.source > Source::kCentre && (is_apart(kY) || is_apart(kX));
}

/// Calls visit(the range's pixel, the shrunken domain's) for each pair that the map joins.
template <class Visit>
void for_each_joined(const Plane& plane, const Block& range, const Mapping& mapping,
                     const Visit& visit) {
  const View<const Sample> own = plane.view(range.box());
  const Turned<const Sample> domain(
      plane.view({2 * mapping.domain[kY], 2 * mapping.domain[kX], 2 * own.height, 2 * own.width}),
      mapping.isometry);
  for (int y = 0; y < own.height; ++y) {
    for (int x = 0; x < own.width; ++x) {
      const int sum = domain(2 * y, 2 * x) + domain(2 * y, 2 * x + 1) + domain(2 * y + 1, 2 * x) +
                      domain(2 * y + 1, 2 * x + 1);
      visit(static_cast<double>(own(y, x)), sum / 4.0);
    }
  }
}

}  // namespace

bool may_mislead(const Plane& original, const Block& range, const Mapping& mapping) {
  if (!is_from_elsewhere(range, mapping, {original.height(), original.width()})) return false;
  double own_sum = 0;
  double other_sum = 0;
  double products = 0;
  double squares = 0;
  double darkest = kMaxSample;
  double brightest = 0;
  for_each_joined(original, range, mapping, [&](double own, double other) {
    own_sum += own;
    other_sum += other;
    products += own * other;
    squares += other * other;
    darkest = std::min(darkest, own);
    brightest = std::max(brightest, own);
  });
  // The scale is not quantized here, since a glyph is the same in another contrast.
  const double area = 1 << range.area_log();
  const double scale = (area * products - own_sum * other_sum) /
                       std::max(area * squares - other_sum * other_sum, 1.0);
  const double offset = (own_sum - scale * other_sum) / area;
  double worst = 0;
  for_each_joined(original, range, mapping, [&](double own, double other) {
    worst = std::max(worst, std::abs(own - scale * other - offset));
  });
  return worst > std::min(kMostMissedShare * (brightest - darkest), kMostMiss);
}

}  // namespace pyfic::codec
