#pragma once

#include "engine/block_sums.hpp"
#include "engine/domain_pool.hpp"
#include "engine/ranking.hpp"
#include "pyfic/search.hpp"

namespace pyfic {

/// One range, and the k best of the candidates that a search has proposed for it.
class Matcher {
 public:
  /// Keeps a reference to `domains`.
  Matcher(const DomainPool& domains, const Levels& levels, const Range& range, int k = 1);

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

  /// Whether the pool lets this range use a domain of its grid. Others may be proposed, in vain.
  [[nodiscard]] bool admits(const Candidate& candidate) const {
    if (!domains_->is_limited()) return true;
    const Candidate domain = domains_->in_source(candidate);
    return windows_[domain.isometry / 4].holds(domain.y, domain.x) &&
           !domains_->leaves_out(box_, domain);
  }

  /// Scores the first `count` candidates that are admitted, in the order in which ties are won.
  void consider_first(std::int64_t count) { consider_in_order(count, false); }
  /// Scores in that order until k maps have had the scale 0. A second call does nothing.
  void consider_first_flat() {
    if (!std::exchange(has_first_flat_, true)) consider_in_order(k_, true);
  }
  /// Scores them all, one by one.
  void consider_all() { consider_first(std::numeric_limits<std::int64_t>::max()); }

  /// A candidate must lie on the grid of shape().turned(its isometry).
  [[nodiscard]] Score score(const Candidate& candidate, const double* wanted_scale = nullptr) const;

  /// Scores a candidate.
  void consider(const Candidate& candidate) { consider(candidate, score(candidate)); }

  /// The same, and faster where most candidates lose.
  void consider_if_near(const Candidate& candidate);

  /// The same, for a search that already has the domain's exact sums. `product` is <R, D>.
  void consider(const Candidate& candidate, const Moments& domain, std::int64_t product) {
    consider(candidate, collage_(domain, product));
  }

  /// The same, with the score that collage() gave.
  void consider(const Candidate& candidate, const Score& score) {
    ++scored_;
    if (const Scored rival{score, candidate}; rival < last_) keep(rival);
  }

  [[nodiscard]] int k() const { return k_; }

  /// The k-th least collage error so far, which may lag if k > 1. Infinite until there are k.
  [[nodiscard]] double error() const { return last_.score.error; }
  [[nodiscard]] bool is_full() const { return error() < std::numeric_limits<double>::infinity(); }

  /// The part of that error which depends on the domain.
  [[nodiscard]] double avoidable_error() const { return error() - fixed_error_; }

  /// With r and d the range and the averaged domain less their means, a candidate can neither win
  /// nor tie if |r - s d|^2 exceeds this for every scale s of the quantizer. Proof: its error is
  /// that plus fixed_error() or more. Where the error is near the best, |s d|^2 is at most twice
  /// |r|^2 plus the error, so the last term is far above what rounding can take from the score.
  [[nodiscard]] double limit() const {
    return avoidable_error() + 1e-9 * (collage_.variation() + error());
  }

  /// True if the maps kept are perfect, and the candidate would lose a tie with the last.
  [[nodiscard]] bool is_out_of_reach(const Candidate& candidate) const {
    return error() <= fixed_error_ && last_.candidate < candidate;
  }

  [[nodiscard]] std::int64_t scored() const { return scored_; }

  /// Writes the best maps over the first of k, as far as there are any.
  void write(std::span<Map> maps) const;
  /// The map with scale 0 and no domain.
  [[nodiscard]] Map flat_map() const { return map_of(collage_.flat(), {}); }

 private:
  struct Scored {
    Score score;
    Candidate candidate;

    bool operator==(const Scored& other) const { return candidate == other.candidate; }
    /// The better map is the lesser.
    bool operator<(const Scored& other) const {
      return score.error != other.score.error ? score.error < other.score.error
                                              : candidate < other.candidate;
    }
  };

  [[nodiscard]] BlockSums sums_of(const Candidate& candidate) const;
  void consider_in_order(std::int64_t count, bool counts_flat_only);
  void keep(const Scored& rival);
  [[nodiscard]] Map map_of(const Score& score, const Candidate& domain) const;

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
  int k_;
  /// If the pool is limited, the range's window without and with a transposition.
  std::array<Window, 2> windows_;
  /// The best maps if k is above 1, and the k-th when they were last ranked, which is the one that
  /// a candidate must beat.
  mutable Ranking<Scored> best_;
  Scored last_{{0, 0, std::numeric_limits<double>::infinity()}, {}};
  std::int64_t scored_ = 0;
  bool has_first_flat_ = false;
};

}  // namespace pyfic
