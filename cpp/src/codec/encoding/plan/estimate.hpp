#pragma once

// The dynamic program. For every node that any tree of a root could hold, it finds the least cost
// of coding what lies inside, at typical prices for the symbols.

#include <bit>
#include <span>
#include <vector>

#include "codec/encoding/candidates/candidate.hpp"
#include "codec/encoding/candidates/node_index.hpp"
#include "codec/encoding/plan/shape_costs.hpp"
#include "codec/encoding/plan/tradeoff.hpp"

namespace pyfic::codec {

class Estimate {
 public:
  Estimate();

  void run(const Plane& plane, const Block& root, const Tradeoff& tradeoff,
           std::span<const Candidate> candidates = {});

  [[nodiscard]] int node(const Block& block) const { return index_(block); }
  [[nodiscard]] float sum(int node) const { return sums_[node]; }
  /// A flat leaf's squared error, over lambda.
  [[nodiscard]] float error(int node) const { return errors_[node]; }
  [[nodiscard]] float cost(int node) const { return costs_[node]; }
  /// kY or kX to cut, or kFlatChoice or kMappedChoice.
  [[nodiscard]] int choice(int node) const {
    return std::bit_cast<int>(costs_[node]) & kChoiceMask;
  }

 private:
  [[nodiscard]] ShapeArrays arrays(int log_height, int log_width);

  NodeIndex index_;
  std::vector<float> sums_;
  std::vector<float> errors_;
  std::vector<float> costs_;
};

}  // namespace pyfic::codec
