#pragma once

// Fast searches estimate <r, d> in floats or bytes. A screen rules out the candidates that lose
// even if the estimate is raised by its proven margin, and scores the rest from their integer sums.

#include "base/parallel.hpp"
#include "engine/job.hpp"
#include "engine/screen/cutoff.hpp"

namespace pyfic {

/// Sets the cutoff to pass the candidates whose |r - s d|^2 may be `limit` or less. `variation` is
/// the range's |r|^2.
void set_cutoff(Cutoff& cutoff, double variation, double limit);

/// The search for one of a job's ranges, carried on from what the job has recorded for it.
class Screen {
 public:
  Screen(Job& job, std::size_t index, Worker& worker);

  [[nodiscard]] const Matcher& matcher() const { return matcher_; }
  /// True if no further candidate can win.
  [[nodiscard]] bool is_settled() const { return is_settled_; }

  /// Scores a candidate, and returns whether that raised the cutoff.
  bool offer(const Candidate& candidate);
  /// Maps of scale 0 all tie. This finds the first k, and rules out the rest.
  void settle_flat_maps();
  void offer_all() { matcher_.consider_all(); }
  /// Hands the matcher back to the job.
  void finish() { job_->pause(index_, std::move(matcher_)); }

  Cutoff cutoff{};

 private:
  void raise_cutoff();

  Job* job_;
  std::size_t index_;
  Worker* worker_;
  Matcher matcher_;
  /// Matcher::limit() at the job's tolerated error.
  double tolerated_limit_;
  bool is_settled_ = false;
  int flat_maps_seen_ = 0;
  std::int64_t work_since_poll_ = 0;
};

/// Says which domain each place of an array stands for.
class Places {
 public:
  virtual ~Places() = default;
  [[nodiscard]] virtual Candidate candidate(std::size_t place) const = 0;
};

/// Estimates of <r, d>, each off by at most `margin`, and values no greater than |d|.
struct Estimates {
  const float* products;
  const float* norms;
  /// The place of the first, and their number, which is a multiple of kEstimateBlock.
  std::size_t first;
  std::size_t count;
  float margin;
  /// The domains' means. Null unless the norms are right but for their rounding to floats.
  const float* means = nullptr;
};

inline constexpr std::size_t kEstimateBlock = 64;

PYFIC_KERNEL(void screen_estimates(const Estimates& estimates, const Places& places,
                                   Screen& screen))

/// A value no greater than |d|, from <D, 1> and <D, D> in grey levels over `pixels` pixels, where
/// the result's square may be off by `margin`.
inline float norm_from_sums(double sum, double squares, double inverse_pixels, double margin) {
  return std::sqrt(
      std::max(static_cast<float>(squares - sum * sum * inverse_pixels - margin), 0.F));
}

}  // namespace pyfic
