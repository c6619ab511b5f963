#include "exact/screen.hpp"

#include <algorithm>
#include <cmath>

namespace pyfic {
namespace {

constexpr std::int64_t kPixelsBetweenPolls = 1 << 20;
/// Beyond any gain, yet finite, so that even the lowest bar stops kNoDomain.
constexpr double kVastGain = 1e30;

}  // namespace

Screen::Screen(Job& job, std::size_t index, const Worker& worker)
    : job_(&job), index_(index), worker_(&worker), matcher_(job.resume(index)) {
  const Levels& levels = job.levels();
  bar.scale_step = static_cast<float>(levels.scale_step());
  bar.least_steps = levels.removes_mean() ? 1 : 0;
  bar.most_steps = static_cast<float>(std::round(levels.max_scale() / levels.scale_step()));
  bar.has_negative_scales = levels.scale(0) < 0;
  // ScaleOffset gives a constant range the scale 0 with every domain, so the first wins the tie.
  is_settled_ = !levels.removes_mean() && matcher_.collage().variation() == 0;
  if (is_settled_)
    matcher_.consider({job.domains().grid(matcher_.shape()).size() > 0 ? 0 : 4, 0, 0});
  raise_bar();
}

double Screen::range_norm() const { return std::sqrt(matcher_.collage().variation()); }

void Screen::offer(const Candidate& candidate) {
  const BlockSums sums = matcher_.sums(candidate);
  const Moments domain{sums.sum, sums.squares};
  if (matcher_.collage().may_gain(domain, sums.product, needed_gain_)) {
    const double before = matcher_.error();
    matcher_.consider(candidate, domain, sums.product);
    if (matcher_.error() < before) raise_bar();
  }
  work_since_poll_ += 256 + matcher_.shape().area();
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

void Screen::finish() {
  // Part of a pool may hold no domain of this range's shape, and a flat map cannot be resumed.
  if (matcher_.scored() > 0) job_->finish(index_, matcher_);
}

}  // namespace pyfic
