#include "search/matcher.hpp"

#include <algorithm>

namespace pyfic {
namespace {

/// Writes value(y, x) of a range where `isometry` takes that pixel from in the domain.
template <class Value>
void turn(Shape range, int isometry, std::int16_t* target, const Value& value) {
  const Shape domain = range.turned(isometry);
  std::ptrdiff_t across = 1;
  std::ptrdiff_t down = domain.width;
  if ((isometry & 1) != 0) {
    target += domain.width - 1;
    across = -across;
  }
  if ((isometry & 2) != 0) {
    target += (domain.height - 1) * down;
    down = -down;
  }
  if ((isometry & 4) != 0) std::swap(across, down);
  for (int y = 0; y < range.height; ++y) {
    for (int x = 0; x < range.width; ++x) {
      target[y * down + x * across] = static_cast<std::int16_t>(value(y, x));
    }
  }
}

std::vector<std::int16_t> turned_copies(const DomainPool& domains, const Range& range) {
  const Rect& box = range.box;
  const Shape shape{box.height, box.width};
  const int copies = domains.isometries();
  const bool is_masked = !range.mask.empty();
  const GrayView image = domains.image();
  const GrayView mask{range.mask.data(), box.height, box.width, box.width};
  const auto inside = [&](int y, int x) { return !is_masked || mask(y, x) != 0; };
  const auto pixel = [&](int y, int x) { return inside(y, x) ? image(box.y + y, box.x + x) : 0; };
  std::vector<std::int16_t> samples((is_masked ? 2 : 1) * copies * shape.area() +
                                    DomainPool::kSlack);
  for (int isometry = 0; isometry < copies; ++isometry) {
    turn(shape, isometry, &samples[isometry * shape.area()], pixel);
    if (is_masked) turn(shape, isometry, &samples[(copies + isometry) * shape.area()], inside);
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
