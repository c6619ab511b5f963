#pragma once

#include <vector>

#include "codec/encoding/candidates/candidate.hpp"
#include "codec/encoding/costs/tradeoff.hpp"
#include "codec/syntax/tree.hpp"
#include "pyfic/execution.hpp"

namespace pyfic::codec {

/// How far the planner distrusts the dynamic program, and tries its runners-up at the real prices.
struct Doubt {
  /// A choice is tried if its estimate is within this times sqrt(cost) of the best.
  float margin = 0;
  /// How many runners-up one path from the root may take.
  int depth = 0;
  /// Without this, the dynamic program's choices are taken as they are.
  bool checks = true;
};

/// A candidate that was taken.
struct ChosenMap {
  Candidate candidate;
  Block leaf;
  /// The collage error, over lambda.
  float error;
};

/// One root's tree.
struct RootPlan {
  std::vector<Symbol> symbols;
  std::vector<Leaf> leaves;
  std::vector<ChosenMap> maps;
  /// The candidates that came near to being the best for their nodes; no nearby lambda needs
  /// others.
  std::vector<Candidate> contenders;
};

struct Plan {
  /// The symbols of the roots' means.
  std::vector<Symbol> means;
  std::vector<RootPlan> roots;
  /// The squared error that the leaves would have if the maps gained what they promise.
  double error = 0;

  /// In the order of the stream.
  [[nodiscard]] std::vector<Leaf> leaves() const;
};

/// Chooses every symbol of a plane, walking its trees as the decoder will.
Plan plan_plane(const Plane& plane, bool is_chroma, const Tradeoff& tradeoff,
                const Candidates& candidates, const Doubt& doubt, const Execution& execution);

}  // namespace pyfic::codec
