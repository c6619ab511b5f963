#include "engine/matcher.hpp"

#include <algorithm>

#include "base/isometry.hpp"

namespace pyfic {
namespace {

std::vector<std::int16_t> turned_copies(const DomainPool& domains, const Range& range) {
  const Rect& box = range.box;
  const Shape shape{box.height, box.width};
  const std::int64_t area = shape.area();
  const int copies = domains.isometries();
  const int planes = range.mask.empty() ? 1 : 2;
  std::vector<std::int16_t> samples(planes * copies * area + DomainPool::kSlack);
  std::int16_t* pixels = samples.data();
  for (std::ptrdiff_t y = 0; y < box.height; ++y) {
    std::copy_n(&domains.image()(box.y + y, box.x), box.width, pixels + y * box.width);
  }
  for (std::size_t i = 0; i < range.mask.size(); ++i) {
    pixels[copies * area + i] = range.mask[i] != 0 ? 1 : 0;
    if (range.mask[i] == 0) pixels[i] = 0;
  }
  for (int plane = 0; plane < planes; ++plane, pixels += copies * area) {
    for (int isometry = 1; isometry < copies; ++isometry) {
      const auto [height, width] = shape.turned(isometry);
      unturn(View<std::int16_t>{pixels, box.height, box.width, box.width}, isometry,
             View<std::int16_t>{pixels + isometry * area, height, width, width});
    }
  }
  return samples;
}

CollageError collage_of(const Levels& levels, const Range& range, const std::int16_t* pixels) {
  const std::int64_t area = std::int64_t{range.box.height} * range.box.width;
  Moments moments;
  for (std::int64_t i = 0; i < area; ++i) {
    moments.sum += pixels[i];
    moments.squares += pixels[i] * pixels[i];
  }
  return {levels, area - std::ranges::count(range.mask, 0), moments};
}

}  // namespace

Matcher::Matcher(const DomainPool& domains, const Levels& levels, const Range& range)
    : domains_(&domains),
      box_(range.box),
      is_masked_(!range.mask.empty()),
      samples_(turned_copies(domains, range)),
      collage_(collage_of(levels, range, samples_.data())),
      fixed_error_(collage_.fixed_error()) {}

BlockSums Matcher::sums(const Candidate& candidate) const {
  static const auto kernel = PYFIC_DISPATCH(block_sums);
  const View<const std::int16_t> range = pixels(candidate.isometry);
  return kernel(domains_->block(candidate.y, candidate.x), domains_->stride(), range.data,
                is_masked_ ? mask(candidate.isometry).data : nullptr, range.height, range.width);
}

void Matcher::consider(const Candidate& candidate) {
  const BlockSums found = sums(candidate);
  consider(candidate, {found.sum, found.squares}, found.product);
}

Map Matcher::map() const {
  const Score score = scored_ > 0 ? best_ : collage_.flat();
  return {box_.y,       box_.x,       box_.height,         box_.width,
          candidate_.y, candidate_.x, candidate_.isometry, score.scale,
          score.offset, score.error};
}

}  // namespace pyfic
