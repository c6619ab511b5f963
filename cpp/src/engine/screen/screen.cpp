#include "engine/screen/screen.hpp"

namespace pyfic {
namespace {

constexpr int kCommonFlatMaps = 24;
constexpr std::int64_t kPixelsBetweenPolls = 1 << 20;
/// Beyond any gain, yet finite, so that even the lowest cutoff stops kNoDomain.
constexpr double kVastGain = 1e30;

}  // namespace

void set_cutoff(Cutoff& cutoff, double variation, double limit) {
  const double gain = std::clamp(variation - limit, -kVastGain, kVastGain);
  cutoff.needed_gain = static_cast<float>(gain - kScreenSlack * (std::abs(gain) + variation));
  cutoff.needed_product = std::sqrt(std::max(cutoff.needed_gain, 0.0F));
}

Screen::Screen(Job& job, std::size_t index, Worker& worker)
    : job_(&job), index_(index), worker_(&worker), matcher_(job.resume(index)) {
  const Levels& levels = job.levels();
  const CollageError& collage = matcher_.collage();
  cutoff.scale_step = static_cast<float>(levels.scale_step());
  cutoff.least_steps = levels.removes_mean() ? 1 : 0;
  cutoff.has_negative_scales = levels.scale(0) < 0;
  const int most_steps = levels.scale_count() / (cutoff.has_negative_scales ? 2 : 1);
  cutoff.most_steps = static_cast<float>(most_steps);
  cutoff.most_positive_steps = cutoff.most_steps - 1 + cutoff.least_steps;
  cutoff.offset_step = levels.removes_mean() ? 0 : static_cast<float>(levels.offset(0, 1));
  cutoff.pixels = static_cast<float>(collage.pixels());
  cutoff.mean = static_cast<float>(collage.mean());
  cutoff.norm = static_cast<float>(std::sqrt(collage.variation()));
  // Where all domains tie, the first win.
  is_settled_ = collage.is_same_for_all();
  if (is_settled_ && matcher_.scored() == 0) matcher_.consider_first(job.k());
  tolerated_limit_ =
      (job.tolerated_error() * collage.pixels() + 1e-9 * collage.variation()) * (1 + 1e-9);
  // No candidate may pass such a cutoff, and the range needs a map.
  if (tolerated_limit_ < matcher_.limit() && !matcher_.is_full()) matcher_.consider_first(job.k());
  raise_cutoff();
}

bool Screen::offer(const Candidate& candidate) {
  if (matcher_.is_out_of_reach(candidate) || !matcher_.admits(candidate)) return false;
  const Score score = matcher_.score(candidate);
  const double before = matcher_.error();
  matcher_.consider(candidate, score);
  const bool is_better = matcher_.error() < before;
  const bool excludes_flat = score.scale == 0 && ++flat_maps_seen_ == kCommonFlatMaps;
  if (excludes_flat) settle_flat_maps();
  if (is_better) raise_cutoff();
  work_since_poll_ += 256 + matcher_.shape().area();
  if (work_since_poll_ > kPixelsBetweenPolls) {
    work_since_poll_ = 0;
    worker_->poll();
  }
  return is_better || excludes_flat;
}

void Screen::settle_flat_maps() {
  matcher_.consider_first_flat();
  cutoff.gain_of_zero = -kNoDomain;
  raise_cutoff();
}

void Screen::raise_cutoff() {
  set_cutoff(cutoff, matcher_.collage().variation(),
             is_settled_ ? -kVastGain : std::min(matcher_.limit(), tolerated_limit_));
}

}  // namespace pyfic
