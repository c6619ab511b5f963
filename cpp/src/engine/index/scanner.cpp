#include "engine/index/scanner.hpp"

#include <bit>
#include <cmath>
#include <limits>

namespace pyfic::indexed {

Scanner::Scanner(const Planes& planes, const Levels& levels)
    : planes_(planes),
      shape_(planes.shape()),
      scales_(levels),
      probe_(planes.probe()),
      width_(probe_.is_narrow ? kChunkSize / 2 : probe_.chunk_count / shape_.height * kChunkSize),
      range_(static_cast<std::size_t>(probe_.chunk_count) * kChunkSize),
      // Up to 2^16 pixels the kernel's spreads are exact. Past that each is off by under
      // n^2 2^20 2^-52, and the error holds at most 24 of them, divided by 16 n.
      rounding_(shape_.area() > (1 << 16) ? probe_.area * 0x1p-31 : 0) {}

void Scanner::load(const Matcher& matcher, int isometry) {
  isometry_ = isometry;
  const View<const std::int16_t> pixels = matcher.pixels(isometry);
  const Shape cell = planes_.cell();
  const double weight = 4 / static_cast<double>(cell.area());
  for (int y = 0; y < shape_.height; ++y) {
    std::int16_t* row = &range_[y * width_];
    if (planes_.is_whole()) {
      for (int x = 0; x < shape_.width; ++x) row[x] = static_cast<std::int16_t>(4 * pixels(y, x));
      continue;
    }
    for (int x = 0; x < shape_.width; ++x) {
      int sum = 0;
      for (int i = 0; i < cell.height; ++i) {
        for (int j = 0; j < cell.width; ++j) sum += pixels(y * cell.height + i, x * cell.width + j);
      }
      row[x] = rounded_mean(sum, weight);
    }
  }
  summarize();
}

void Scanner::load(Leaf leaf) {
  const Block block = planes_.block(leaf);
  for (int y = 0; y < block.height; ++y) {
    std::copy_n(block.row(y), block.width, &range_[y * width_]);
  }
  summarize();
}

void Scanner::summarize() {
  Moments moments;
  for (const std::int16_t sample : range_) {
    moments.sum += sample;
    moments.squares += sample * sample;
  }
  moments_ = moments;
  probe_.samples = range_.data();
  probe_.sum = static_cast<double>(moments.sum);
  probe_.spread = spread(shape_.area(), moments);
}

double Scanner::cosine(int index) const {
  const Moments other = domain(index);
  const double norms = std::sqrt(probe_.spread * spread(shape_.area(), other));
  const auto product = static_cast<std::int64_t>(measures_.products[index]);
  return norms > 0 ? centred_product(shape_.area(), product, moments_.sum, other.sum) / norms : 0;
}

std::uint32_t Scanner::admitted(std::span<const Leaf> leaves, std::uint32_t mask,
                                const Matcher& matcher) const {
  for (std::uint32_t rest = mask; rest != 0; rest &= rest - 1) {
    const int i = std::countr_zero(rest);
    if (!matcher.admits(planes_.candidate(leaves[i], isometry_))) mask ^= 1U << i;
  }
  return mask;
}

double Scanner::offer(std::span<const Leaf> leaves, Matcher& matcher) {
  double least = std::numeric_limits<double>::infinity();
  while (!leaves.empty()) {
    const auto some = leaves.first(std::min<std::size_t>(leaves.size(), kMeasuredAtOnce));
    leaves = leaves.subspan(some.size());
    const auto consider = [&](int i) {
      matcher.consider(planes_.candidate(some[i], isometry_), domain(i),
                       static_cast<std::int64_t>(measures_.products[i]) / 4);
      --measured_;
    };
    std::uint32_t hopeful = measure(some, matcher.limit());
    if (planes_.domains().is_limited()) hopeful = admitted(some, hopeful, matcher);
    if (hopeful == 0) continue;
    // The likeliest goes first, which spares most of the others.
    int best = std::countr_zero(hopeful);
    for (std::uint32_t rest = hopeful; rest != 0; rest &= rest - 1) {
      best = error(std::countr_zero(rest)) < error(best) ? std::countr_zero(rest) : best;
    }
    least = std::min(least, error(best));
    consider(best);
    for (hopeful ^= 1U << best; hopeful != 0; hopeful &= hopeful - 1) {
      const int i = std::countr_zero(hopeful);
      if (error(i) <= matcher.limit() + rounding_) consider(i);
    }
  }
  return least;
}

void Scanner::report(Job& job) const {
  job.count(planes_.is_whole() ? "candidates_scored" : "coarse_comparisons", measured_);
}

}  // namespace pyfic::indexed
