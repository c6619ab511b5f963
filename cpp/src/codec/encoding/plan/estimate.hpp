#pragma once

// The dynamic program. For every node that any tree of a root could hold, it finds the least cost
// of coding what lies inside, at typical prices for the symbols.

#include "codec/encoding/candidates/find_candidates.hpp"
#include "codec/encoding/candidates/node_index.hpp"
#include "codec/encoding/plan/shape_costs.hpp"
#include "codec/encoding/plan/spectra.hpp"

namespace pyfic::codec {

class Estimate {
 public:
  Estimate();

  /// The root's errors count `emphasis` times.
  void run(const Plane& plane, const Block& root, const Tradeoff& tradeoff, const CutScales& scales,
           float emphasis, std::span<const MapCandidate> candidates = {});

  /// The tradeoff's, over the root's emphasis.
  [[nodiscard]] float lambda() const { return lambda_; }
  [[nodiscard]] int node(const Block& block) const { return index_(block); }
  [[nodiscard]] float sum(int node) const { return sums_[node]; }
  /// The weighted squared error, over lambda, of a flat leaf and of a mapped one.
  [[nodiscard]] float error(int node) const { return errors_[node]; }
  [[nodiscard]] float error(const MapCandidate& map) const;
  /// The same without the weights.
  [[nodiscard]] float plain_error(int node) const {
    return (is_plain_ ? errors_ : plain_errors_)[node];
  }
  [[nodiscard]] float plain_error(const MapCandidate& map) const;
  [[nodiscard]] float cost(int node) const { return costs_[node]; }
  /// That of a leaf with terms, for a node with no side under 4. Infinite if it is to have none.
  [[nodiscard]] float terms_cost(int node) const { return terms_costs_[node]; }
  /// kY or kX to cut, or kFlatChoice, kMappedChoice or kTermsChoice.
  [[nodiscard]] int choice(int node) const {
    return std::bit_cast<int>(costs_[node]) & kChoiceMask;
  }

 private:
  [[nodiscard]] ShapeArrays arrays(int log_height, int log_width);
  void offer(int node, float cost, int choice);
  void list_gains(const ShapeJob& job, const Pair& log, const RootShades& shades,
                  const CutScales& scales);

  NodeIndex index_;
  float lambda_ = 1;
  bool is_plain_ = true;
  std::vector<float> sums_;
  std::vector<float> errors_;
  std::vector<float> costs_;
  std::vector<float> plain_errors_;
  std::vector<float> gains_;
  std::vector<float> terms_costs_;
  /// The pixels, and their transform down the columns.
  std::vector<Square> squares_;
};

}  // namespace pyfic::codec
