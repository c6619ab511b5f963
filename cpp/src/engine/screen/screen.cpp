#include "engine/screen/screen.hpp"

#include <algorithm>
#include <cmath>

namespace pyfic {
namespace {

constexpr int kCommonFlatMaps = 24;
constexpr std::int64_t kPixelsBetweenPolls = 1 << 20;
/// Beyond any gain, yet finite, so that even the lowest bar stops kNoDomain.
constexpr double kVastGain = 1e30;

}  // namespace

void set_bar(Bar& bar, double variation, double limit) {
  const double gain = std::clamp(variation - limit, -kVastGain, kVastGain);
  bar.needed_gain = static_cast<float>(gain - kScreenSlack * (std::abs(gain) + variation));
  bar.needed_product = std::sqrt(std::max(bar.needed_gain, 0.0F));
}

Screen::Screen(Job& job, std::size_t index, Worker& worker)
    : job_(&job), index_(index), worker_(&worker), matcher_(job.resume(index)) {
  const Levels& levels = job.levels();
  const CollageError& collage = matcher_.collage();
  bar.scale_step = static_cast<float>(levels.scale_step());
  bar.least_steps = levels.removes_mean() ? 1 : 0;
  bar.has_negative_scales = levels.scale(0) < 0;
  const int most_steps = levels.scale_count() / (bar.has_negative_scales ? 2 : 1);
  bar.most_steps = static_cast<float>(most_steps);
  bar.most_positive_steps = bar.most_steps - 1 + bar.least_steps;
  bar.offset_step = levels.removes_mean() ? 0 : static_cast<float>(levels.offset(0, 1));
  bar.pixels = static_cast<float>(collage.pixels());
  bar.mean = static_cast<float>(collage.mean());
  bar.norm = static_cast<float>(std::sqrt(collage.variation()));
  // ScaleOffset gives a constant range the scale 0 with every domain, so the first win the tie.
  is_settled_ = !levels.removes_mean() && bar.norm == 0;
  if (is_settled_ && matcher_.scored() == 0) matcher_.consider_first(job.k());
  tolerated_limit_ =
      (job.tolerated_error() * collage.pixels() + 1e-9 * collage.variation()) * (1 + 1e-9);
  // No candidate may pass such a bar, and the range needs a map.
  if (tolerated_limit_ < matcher_.limit() && !matcher_.is_full()) matcher_.consider_first(job.k());
  raise_bar();
}

bool Screen::offer(const Candidate& candidate) {
  if (matcher_.is_out_of_reach(candidate) || !matcher_.admits(candidate)) return false;
  const Score score = matcher_.score(candidate);
  const double before = matcher_.error();
  matcher_.consider(candidate, score);
  const bool is_better = matcher_.error() < before;
  // Maps of scale 0 all tie, so once they prove common the first few are found and the rest barred.
  const bool bars_flat = score.scale == 0 && ++flat_maps_seen_ == kCommonFlatMaps;
  if (bars_flat) {
    matcher_.consider_first_flat();
    bar.gain_of_zero = -kNoDomain;
  }
  if (is_better || bars_flat) raise_bar();
  work_since_poll_ += 256 + matcher_.shape().area();
  if (work_since_poll_ > kPixelsBetweenPolls) {
    work_since_poll_ = 0;
    worker_->poll();
  }
  return is_better || bars_flat;
}

void Screen::raise_bar() {
  set_bar(bar, matcher_.collage().variation(),
          is_settled_ ? -kVastGain : std::min(matcher_.limit(), tolerated_limit_));
}

}  // namespace pyfic
