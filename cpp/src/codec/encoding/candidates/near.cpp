#include "codec/encoding/candidates/near.hpp"

#include <algorithm>
#include <cstdlib>

namespace pyfic::codec {
namespace {

constexpr float kUsualScaleBits = 1.8F;

Source ring_of(int dy, int dx) { return ring_at(std::max(std::abs(dy), std::abs(dx))); }

}  // namespace

NearSearch::NearSearch(const Plane& plane, const Domains& domains)
    : plane_(plane), domains_(domains) {
  for (int dy = -kMaxRadius; dy <= kMaxRadius; ++dy) {
    for (int dx = -kMaxRadius; dx <= kMaxRadius; ++dx) {
      const Source ring = ring_of(dy, dx);
      bits_[(dy + kMaxRadius) * kWindowStride + dx + kMaxRadius] =
          domain_bits(ring, {}, {}) + kUsualScaleBits;
    }
  }
}

void NearSearch::improve(const Range& range, int radius, Match& best) const {
  const Block& block = range.block;
  const Pair size{plane_.height(), plane_.width()};
  const Patch pixels{plane_.row(block.corner[kY]) + block.corner[kX], plane_.stride()};
  // No window is searched whose addresses cost most of what there is to gain.
  const float* const centre_bits = &bits_[kMaxRadius * kWindowStride + kMaxRadius];
  while (radius > 0 && 2 * centre_bits[radius] > range.error - best.profit) radius /= 2;
  if (radius == 0) return;
  Pair first;
  Pair shift;
  Pair count;
  for (const int axis : {kY, kX}) {
    const int centre = block.centred_domain(axis, size);
    first[axis] = std::max(centre - radius, 0);
    shift[axis] = first[axis] - centre;
    count[axis] = std::min(centre + radius, block.last_domain(axis, size)) - first[axis] + 1;
  }
  const int unit = scale_unit(Source::kCentre);
  const WindowMatch match = search_({
      .range = pixels.values,
      .range_stride = pixels.stride,
      .height = block.side(kY),
      .width = block.side(kX),
      .range_mean = range.mean,
      .pairs = domains_.pairs.row(first[kY]) + first[kX],
      .sums = domains_.sums.row(first[kY]) + first[kX],
      .squares = domains_.squares.row(first[kY]) + first[kX],
      .stride = domains_.pairs.stride(),
      .rows = count[kY],
      .columns = count[kX],
      .bits = &bits_[(shift[kY] + kMaxRadius) * kWindowStride + shift[kX] + kMaxRadius],
      .negative_bits = scale_bits(Source::kCentre, -8) - scale_bits(Source::kCentre, 8),
      .per_lambda = 1 / range.lambda,
      .scale_unit = static_cast<float>(unit * Domains::kUnit) / 16,
      .max_level = kMaxDomainLevel,
      .least_profit = best.profit,
  });
  if (match.level == 0) return;
  best = {match.profit,
          match.gain,
          {ring_of(shift[kY] + match.row, shift[kX] + match.column),
           0,
           static_cast<std::int8_t>(match.level * unit),
           {static_cast<std::int16_t>(first[kY] + match.row),
            static_cast<std::int16_t>(first[kX] + match.column)}}};
}

}  // namespace pyfic::codec
