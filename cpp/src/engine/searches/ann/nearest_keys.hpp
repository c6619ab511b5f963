#pragma once

#include "engine/searches/ann/domain_tree.hpp"

namespace pyfic::ann {

/// Looks up one range at a time, and scores the few domains whose keys are nearest to its own.
class NearestKeys : public Finds {
 public:
  /// `feature_side` sets how many are scored where the keys leave frequencies out.
  NearestKeys(const Job& job, const DomainTree& tree, int feature_side);

  /// Afterwards, every domain within both reaches has been considered.
  void search(Matcher& matcher, Spectrum spectrum, double epsilon);

  void take(int variant, std::int64_t leaf, const float* distances, std::uint64_t lanes) override;

 private:
  struct Found {
    float distance;
    std::uint32_t place;
    int variant;
  };

  /// Sets the reaches from the k-th least distance.
  void follow(float kth);
  /// A distance that `count` of the found, or a few more, do not exceed.
  [[nodiscard]] float distance_holding(std::size_t count) const;
  void drop_beyond(float distance);
  /// Drops what is out of reach, and shortens the reach if too many remain.
  void prune();

  const DomainPool& domains_;
  const DomainTree& tree_;
  std::size_t k_;
  std::size_t most_scored_;
  float offset_error_;
  const Matcher* matcher_ = nullptr;
  float norm_ = 0;
  /// By how much the error of a map may differ from what its key says.
  float doubt_ = 0;
  float shrink_ = 0;
  float kth_ = 0;
  /// Only the first `size_` are in use, and `ranked_` of them were there when kth_ was set.
  std::vector<Found> found_;
  std::size_t size_ = 0;
  std::size_t ranked_ = 0;
  std::vector<Candidate> candidates_;
};

}  // namespace pyfic::ann
