#pragma once

// Fast searches estimate <r, d> in floats or bytes, where r and d are the range and the averaged
// domain less their means. A screen rules out the candidates that lose even if the estimate is
// raised by its proven margin, and scores the rest from their integer sums.
//
// A candidate's gain is the greatest |r|^2 - |r - s d|^2 = s (2 <r, d> - s |d|^2) over the scales.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>

#include "base/dispatch.hpp"
#include "base/parallel.hpp"
#include "engine/job.hpp"

namespace pyfic {

/// The |d| of a place in an array that stands for no domain. It never passes a screen.
inline constexpr float kNoDomain = std::numeric_limits<float>::infinity();

/// Both |d|^2 and the gain needed are lowered by this share. A winner has 2 s <r, d> >= needed +
/// s^2 |d|^2, so that allows the three terms relative errors of some dozens of float roundings.
inline constexpr float kScreenSlack = 0x1p-17F;

/// What a candidate must reach. Kernels read it again after each offer.
struct Bar {
  /// The magnitudes of the scales are scale_step times least_steps..most_steps.
  float scale_step;
  float least_steps;
  float most_steps;
  bool has_negative_scales;
  /// What the scale 0 counts as gaining: 0, or minus infinity once no such map can win.
  float gain_of_zero;
  float needed_gain;
  /// The root of needed_gain, or 0 if that is not positive. No gain exceeds <r, d>^2 / |d|^2, so a
  /// winner has |<r, d>| >= needed_product * |d|.
  float needed_product;
};

class Screen;

struct Offer {
  Screen* screen;
  Candidate candidate;
};

/// The search for one of a job's ranges, carried on from what the job has recorded for it.
class Screen {
 public:
  Screen(Job& job, std::size_t index, Worker& worker);

  [[nodiscard]] const Matcher& matcher() const { return matcher_; }
  /// |r|.
  [[nodiscard]] double range_norm() const;
  /// True if no further candidate can win.
  [[nodiscard]] bool is_settled() const { return is_settled_; }

  void offer(const Candidate& candidate);
  /// Takes up to kMostOffers a step at a time, so that the CPU overlaps their cache misses and
  /// divisions. Returns a bit for each that raised a bar.
  static std::uint64_t offer_all(std::span<const Offer> offers);
  static constexpr std::size_t kMostOffers = 64;

  void finish();

  Bar bar{};

 private:
  [[nodiscard]] bool may_win(const BlockSums& sums) const;
  /// Returns whether the bar rose.
  bool take(const Candidate& candidate, const Score& score);
  void raise_bar();
  void account(std::size_t offers);

  Job* job_;
  std::size_t index_;
  Worker* worker_;
  Matcher matcher_;
  bool is_settled_ = false;
  double needed_gain_ = 0;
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
