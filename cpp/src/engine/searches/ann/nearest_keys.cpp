#include "engine/searches/ann/nearest_keys.hpp"

namespace pyfic::ann {
namespace {

// These were chosen on the training photographs, for the least error in a given time.

/// The correlation that is expected between what two near keys leave out.
constexpr float kRestLikeness = 0.85F;
/// That correlation varies, and so moves an error by about this share of the range's rest, squared.
constexpr float kRestDoubt = 0.3F;
/// Rounding the offset moves it by about this share of the offsets' step, squared.
constexpr float kOffsetDoubt = 0.15F;
/// Rounding the keys moves its root by about this share of the range's norm.
constexpr float kRoundingDoubt = 0.02F;
/// For k = 1, at most about this many are scored, and one more for every two samples of a feature.
constexpr std::size_t kMostScored = 8;
/// Where a key is the whole block, the search takes this share of epsilon. Boxes are so tight that
/// the guarantee alone would end it after very few leaves.
constexpr double kEpsilonShare = 0.55;
/// From this many leaves on, domains lie so densely that a shorter reach does as well.
constexpr int kManyLeaves = 8192;
constexpr double kEpsilonShareOfMany = 0.7;

}  // namespace

NearestKeys::NearestKeys(const Job& job, const DomainTree& tree, int feature_side)
    : domains_(job.domains()),
      tree_(tree),
      k_(job.k()),
      most_scored_(kMostScored + 2 * (k_ - 1) +
                   (tree.keys().has_rest() ? feature_side * feature_side / 2 : 0)),
      offset_error_(job.levels().removes_mean() ? 0
                                                : static_cast<float>(job.levels().offset(0, 1) *
                                                                     job.levels().offset(0, 1))) {}

void NearestKeys::search(Matcher& matcher, Spectrum spectrum, double epsilon) {
  matcher_ = &matcher;
  doubt_ = kRestDoubt * spectrum[0] * spectrum[0] + kOffsetDoubt * offset_error_;
  spectrum[0] *= kRestLikeness;
  const Query query = tree_.keys().query(spectrum);
  norm_ = query.norm;
  const double share = tree_.leaf_count() < kManyLeaves ? kEpsilonShare : kEpsilonShareOfMany;
  shrink_ = static_cast<float>(shrink_for((tree_.keys().has_rest() ? 1 : share) * epsilon));
  box_reach = domain_reach = kth_ = kNoDomain;
  size_ = ranked_ = 0;
  tree_.descend(query, *this);
  prune();
  candidates_.clear();
  const int rows = std::min(tree_.keys().shape().height, 16);
  for (const Found& found : std::span(found_).first(size_)) {
    const Candidate& domain = candidates_.emplace_back(tree_.candidate(found.variant, found.place));
    const std::int16_t* samples = domains_.block(domain.y, domain.x);
    for (int y = 0; y < rows; ++y) prefetch<3>(samples + y * domains_.stride());
  }
  for (const Candidate& candidate : candidates_) matcher.consider_if_near(candidate);
}

void NearestKeys::take(int variant, std::int64_t leaf, const float* distances,
                       std::uint64_t lanes) {
  if (domains_.is_limited()) lanes = tree_.admitted(*matcher_, variant, leaf, lanes);
  if (found_.size() < size_ + kLeafSize) found_.resize(2 * size_ + kLeafSize);
  Found* next = &found_[size_];
  float least = kth_;
  for (; lanes != 0; lanes &= lanes - 1) {
    const int lane = std::countr_zero(lanes);
    *next++ = {distances[lane], tree_.place(leaf, lane), variant};
    least = std::min(least, distances[lane]);
  }
  size_ = next - found_.data();
  if (k_ == 1) {
    follow(least);
  } else if (size_ >= std::max(k_, ranked_ + k_ / 2)) {
    follow(distance_holding(k_));
    ranked_ = size_;
  }
  if (size_ >= 2 * most_scored_) prune();
}

void NearestKeys::follow(float kth) {
  kth_ = kth;
  const float distance = std::max(kth, 0.0F);
  box_reach = distance * shrink_;
  const float rounding = kRoundingDoubt * norm_ * (std::sqrt(distance) + kRoundingDoubt * norm_);
  domain_reach = std::min(domain_reach, distance + doubt_ + rounding);
}

// A histogram has none of the unpredictable branches of a selection.
float NearestKeys::distance_holding(std::size_t count) const {
  constexpr int kBins = 32;
  const auto found = std::span(found_).first(size_);
  float least = kNoDomain;
  float most = -kNoDomain;
  for (const Found& one : found) {
    least = std::min(least, one.distance);
    most = std::max(most, one.distance);
  }
  const float bins_per_unit = (kBins - 1) / (most - least + 1e-20F);
  std::array<std::uint32_t, kBins> counts{};
  for (const Found& one : found) ++counts[static_cast<int>((one.distance - least) * bins_per_unit)];
  int bins = 0;
  for (std::size_t held = 0; held < count; ++bins) held += counts[bins];
  return std::min(most, least + (static_cast<float>(bins) + 0.01F) / bins_per_unit);
}

void NearestKeys::drop_beyond(float distance) {
  domain_reach = distance;
  std::size_t kept = 0;
  for (const Found one : std::span(found_).first(size_)) {
    found_[kept] = one;
    kept += static_cast<std::size_t>(one.distance <= distance);
  }
  size_ = kept;
}

void NearestKeys::prune() {
  drop_beyond(domain_reach);
  while (2 * size_ > 3 * most_scored_) {
    const std::size_t before = size_;
    drop_beyond(distance_holding(most_scored_));
    if (size_ < before) continue;
    // Too many tie.
    std::ranges::stable_sort(std::span(found_).first(size_), {}, &Found::distance);
    size_ = most_scored_;
    domain_reach = found_[size_ - 1].distance;
  }
  ranked_ = std::min(ranked_, size_);
}

}  // namespace pyfic::ann
