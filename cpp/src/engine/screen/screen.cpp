#include "engine/screen/screen.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace pyfic {
namespace {

constexpr int kCommonFlatMaps = 24;
constexpr std::int64_t kPixelsBetweenPolls = 1 << 20;
/// Beyond any gain, yet finite, so that even the lowest bar stops kNoDomain.
constexpr double kVastGain = 1e30;

}  // namespace

Screen::Screen(Job& job, std::size_t index, Worker& worker)
    : job_(&job), index_(index), worker_(&worker), matcher_(job.resume(index)) {
  const Levels& levels = job.levels();
  bar.scale_step = static_cast<float>(levels.scale_step());
  bar.least_steps = levels.removes_mean() ? 1 : 0;
  bar.most_steps = static_cast<float>(std::round(levels.max_scale() / levels.scale_step()));
  bar.has_negative_scales = levels.scale(0) < 0;
  // ScaleOffset gives a constant range the scale 0 with every domain, so the first win the tie.
  is_settled_ = !levels.removes_mean() && matcher_.collage().variation() == 0;
  if (is_settled_) matcher_.consider_first(job.k());
  raise_bar();
}

double Screen::range_norm() const { return std::sqrt(matcher_.collage().variation()); }

void Screen::offer(const Candidate& candidate) {
  if (!matcher_.admits(candidate)) return;
  const BlockSums sums = matcher_.sums(candidate);
  if (may_win(sums)) take(candidate, matcher_.collage()({sums.sum, sums.squares}, sums.product));
  account(1);
}

std::uint64_t Screen::offer_all(std::span<const Offer> offers) {
  std::array<BlockSums, kMostOffers> sums;
  for (std::size_t i = 0; i < offers.size(); ++i)
    sums[i] = offers[i].screen->matcher_.sums(offers[i].candidate);
  std::array<std::uint8_t, kMostOffers> hopeful;
  std::size_t count = 0;
  for (std::size_t i = 0; i < offers.size(); ++i) {
    hopeful[count] = static_cast<std::uint8_t>(i);
    count += offers[i].screen->may_win(sums[i]) ? 1 : 0;
  }
  std::array<Score, kMostOffers> scores;
  for (const std::size_t i : std::span(hopeful).first(count)) {
    scores[i] =
        offers[i].screen->matcher_.collage()({sums[i].sum, sums[i].squares}, sums[i].product);
  }
  std::uint64_t raised = 0;
  for (const std::size_t i : std::span(hopeful).first(count)) {
    if (offers[i].screen->take(offers[i].candidate, scores[i])) raised |= std::uint64_t{1} << i;
  }
  if (!offers.empty()) offers[0].screen->account(offers.size());
  return raised;
}

bool Screen::may_win(const BlockSums& sums) const {
  return matcher_.collage().may_gain({sums.sum, sums.squares}, sums.product, needed_gain_);
}

bool Screen::take(const Candidate& candidate, const Score& score) {
  const bool is_better = score.error < matcher_.error();
  matcher_.consider(candidate, score);
  // Maps of scale 0 all tie, so once they prove common the first few are found and the rest barred.
  const bool bars_flat = score.scale == 0 && ++flat_maps_seen_ == kCommonFlatMaps;
  if (bars_flat) {
    matcher_.consider_first_flat();
    bar.gain_of_zero = -kNoDomain;
  }
  if (is_better || bars_flat) raise_bar();
  return is_better || bars_flat;
}

void Screen::account(std::size_t offers) {
  work_since_poll_ += static_cast<std::int64_t>(offers) * (256 + matcher_.shape().area());
  if (work_since_poll_ > kPixelsBetweenPolls) {
    work_since_poll_ = 0;
    worker_->poll();
  }
}

void Screen::raise_bar() {
  needed_gain_ = is_settled_
                     ? kVastGain
                     : std::max(matcher_.collage().variation() - matcher_.limit(), -kVastGain);
  bar.needed_gain = static_cast<float>(needed_gain_ - kScreenSlack * std::abs(needed_gain_));
  bar.needed_product = std::sqrt(std::max(bar.needed_gain, 0.0F));
}

void Screen::finish() { job_->finish(index_, matcher_); }

}  // namespace pyfic
