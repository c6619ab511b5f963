#include "engine/matcher.hpp"

#include <iterator>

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
    const auto copy = [&](int isometry) {
      const Shape size = shape.turned(isometry);
      return View<std::int16_t>{pixels + isometry * area, size.height, size.width, size.width};
    };
    // Only one copy is transposed, and the rest are flips of that or of the first.
    for (int isometry = 1; isometry < copies; ++isometry) {
      const int upright = isometry > 4 ? 4 : 0;
      unturn(copy(upright), isometry - upright, copy(isometry));
    }
  }
  return samples;
}

CollageError collage_of(const Levels& levels, const Range& range, const std::int16_t* pixels) {
  const std::int64_t area = std::int64_t{range.box.height} * range.box.width;
  return {levels, area - std::ranges::count(range.mask, 0), moments_of(std::span(pixels, area))};
}

}  // namespace

Matcher::Matcher(const DomainPool& domains, const Levels& levels, const Range& range, int k)
    : domains_(&domains),
      box_(range.box),
      is_masked_(!range.mask.empty()),
      samples_(turned_copies(domains, range)),
      collage_(collage_of(levels, range, samples_.data())),
      fixed_error_(collage_.fixed_error()),
      k_(k) {
  if (domains.is_limited()) windows_ = {domains.window(box_, 0), domains.window(box_, 4)};
}

BlockSums Matcher::sums_of(const Candidate& candidate) const {
  static const auto kernel = PYFIC_DISPATCH(block_sums);
  const View<const std::int16_t> range = pixels(candidate.isometry);
  return kernel(domains_->block(candidate.y, candidate.x), domains_->stride(), range.data,
                is_masked_ ? mask(candidate.isometry).data : nullptr, range.height, range.width);
}

Score Matcher::score(const Candidate& candidate, const double* wanted_scale) const {
  const BlockSums sums = sums_of(candidate);
  return collage_({sums.sum, sums.squares}, sums.product, wanted_scale);
}

void Matcher::consider_if_near(const Candidate& candidate) {
  const auto [sum, squares, product] = sums_of(candidate);
  if (!is_full() || collage_.may_beat({sum, squares}, product, limit()))
    return consider(candidate, {sum, squares}, product);
  ++scored_;
}

void Matcher::consider_in_order(std::int64_t count, bool counts_flat_only) {
  const int step = domains_->source_step();
  for (int isometry = 0; isometry < domains_->isometries(); ++isometry) {
    const Window window = domains_->window(box_, isometry);
    for (int y = window.down.first; y <= window.down.last; y += step) {
      for (int x = window.across.first; x <= window.across.last; x += step) {
        if (domains_->leaves_out(box_, {isometry, y, x})) continue;
        const Candidate candidate = domains_->in_pool({isometry, y, x});
        const Score found = score(candidate);
        consider(candidate, found);
        if ((!counts_flat_only || found.scale == 0) && --count == 0) return;
      }
    }
  }
}

void Matcher::keep(const Scored& rival) {
  if (!admits(rival.candidate)) return;
  if (k_ == 1) {
    last_ = rival;
    return;
  }
  if (const Scored* last = best_.add(rival, k_)) last_ = *last;
}

void Matcher::write(std::span<Map> maps) const {
  const auto best = k_ > 1 ? best_.settle(k_) : std::span(&last_, is_full() ? 1 : 0);
  std::ranges::transform(best, maps.begin(), [&](const Scored& one) {
    return map_of(one.score, domains_->in_source(one.candidate));
  });
}

Map Matcher::map_of(const Score& score, const Candidate& domain) const {
  return {box_.y,   box_.x,          box_.height, box_.width,   domain.y,
          domain.x, domain.isometry, score.scale, score.offset, score.error};
}

}  // namespace pyfic
