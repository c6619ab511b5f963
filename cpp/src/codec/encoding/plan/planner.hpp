#pragma once

#include "codec/encoding/candidates/find_candidates.hpp"
#include "codec/syntax/tree.hpp"

namespace pyfic::codec {

/// How far the planner distrusts the dynamic program, and tries its runners-up at the real prices.
struct Trials {
  /// A cut, or terms, are tried if their estimate is within this times sqrt(cost) of the best.
  float cut_margin = 0;
  float terms_margin = 0;
  /// How many runners-up one path from the root may take.
  int depth = 0;
  /// Without this, the dynamic program's choices are taken as they are.
  bool checks = true;
};

/// A leaf that copies a domain.
struct ChosenMap {
  MapCandidate candidate;
  Block leaf;
  /// The squared error that the leaf would have if its domain were the original's.
  float error;
};

/// One root's tree.
struct RootPlan {
  std::vector<Symbol> symbols;
  std::vector<Leaf> leaves;
  std::vector<Sample> details;
  std::vector<ChosenMap> maps;
  /// The candidates that won their nodes, or nearly did. A nearby lambda needs no others.
  std::vector<MapCandidate> contenders;
};

struct Plan {
  /// The symbols of the roots' means.
  std::vector<Symbol> means;
  std::vector<RootPlan> roots;
};

/// Chooses every symbol of a plane, walking its trees as the decoder will. `luma` is the
/// decoded luma for a chroma plane, and otherwise null.
Plan plan_plane(const Plane& plane, const Plane* luma, const Tradeoff& tradeoff,
                const MapCandidates& candidates, const Trials& trials, const Execution& execution);

}  // namespace pyfic::codec
