#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "engine/block_sums.hpp"
#include "engine/collage_error.hpp"
#include "engine/domain_pool.hpp"
#include "pyfic/search.hpp"

namespace pyfic {

/// One range, and the best of the candidates that a search has proposed for it.
class Matcher {
 public:
  /// Keeps a reference to `domains`.
  Matcher(const DomainPool& domains, const Levels& levels, const Range& range);

  [[nodiscard]] Shape shape() const { return {box_.height, box_.width}; }
  [[nodiscard]] const CollageError& collage() const { return collage_; }

  /// The range with `isometry` undone, so that it lies over its domain as the pool stores it.
  /// Pixels outside the mask are 0.
  [[nodiscard]] View<const std::int16_t> pixels(int isometry = 0) const {
    return turned(isometry, 0);
  }
  /// Laid out like pixels(): 1 inside the range and 0 outside. Only if is_masked().
  [[nodiscard]] View<const std::int16_t> mask(int isometry = 0) const {
    return turned(isometry, domains_->isometries());
  }
  [[nodiscard]] bool is_masked() const { return is_masked_; }

  /// A candidate must lie on the grid of shape().turned(its isometry).
  [[nodiscard]] BlockSums sums(const Candidate& candidate) const;

  /// Scores a candidate.
  void consider(const Candidate& candidate);

  /// The same, for a search that already has the domain's exact sums. `product` is <R, D>.
  void consider(const Candidate& candidate, const Moments& domain, std::int64_t product) {
    consider(candidate, collage_(domain, product));
  }

  /// The same, with the score that collage() gave.
  void consider(const Candidate& candidate, const Score& score) {
    ++scored_;
    if (score.error < best_.error || (score.error == best_.error && candidate < candidate_)) {
      best_ = score;
      candidate_ = candidate;
    }
  }

  /// The least collage error so far; infinite before the first candidate.
  [[nodiscard]] double error() const { return best_.error; }

  /// With r and d the range and the averaged domain less their means, a candidate can neither win
  /// nor tie if |r - s d|^2 exceeds this for every scale s of the quantizer. Proof: its error is
  /// that plus fixed_error() or more. Where the error is near the best, |s d|^2 is at most twice
  /// |r|^2 plus the error, so the last term is far above what rounding can take from the score.
  [[nodiscard]] double limit() const {
    return best_.error - fixed_error_ + 1e-9 * (collage_.variation() + best_.error);
  }

  [[nodiscard]] std::int64_t scored() const { return scored_; }

  /// The best map, or a flat one if there was no candidate.
  [[nodiscard]] Map map() const;

 private:
  [[nodiscard]] View<const std::int16_t> turned(int isometry, int first_copy) const {
    const Shape size = shape().turned(isometry);
    return {samples_.data() + (first_copy + isometry) * size.area(), size.height, size.width,
            size.width};
  }

  const DomainPool* domains_;
  Rect box_;
  bool is_masked_;
  /// The pixels under each isometry, then the mask under each.
  std::vector<std::int16_t> samples_;
  CollageError collage_;
  double fixed_error_;
  Score best_{0, 0, std::numeric_limits<double>::infinity()};
  Candidate candidate_;
  std::int64_t scored_ = 0;
};

}  // namespace pyfic
