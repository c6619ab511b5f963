#pragma once

#include "engine/searches/ann/domain_tree.hpp"
#include "engine/searches/sieve/describer.hpp"
#include "engine/searches/sieve/sift.hpp"

namespace pyfic {

/// The domains of a tree, in its leaves of like unit vectors.
struct SieveIndex {
  SieveIndex(const DomainPool& domains, const ann::DomainTree& tree, const Describer& describer,
             const Execution& execution);

  [[nodiscard]] std::size_t bytes() const {
    return leaf_count * (sizeof(KeyBox) + stage_count * sizeof(Stage)) +
           std::span(corners).size_bytes() + std::span(posed_lanes).size_bytes();
  }

  int stage_count;
  int leaf_count;
  /// Leaf after leaf.
  std::vector<Corner> corners;
  /// For each panel, the lanes that have each pose. Empty if no domain is turned.
  std::vector<std::array<std::uint16_t, kPoses>> posed_lanes;
  /// Left uninitialized, so that the threads that fill them share the page faults.
  std::unique_ptr<KeyBox[]> boxes;
  std::unique_ptr<Stage[]> stages;
  Roundings roundings{};
};

/// For each of a job's ranges, the leaf that it resembles, and which of its queries does so.
struct Homes {
  std::vector<int> leaves;
  std::vector<int> turns;
};

/// Sets `queries` to the batch's probes, which must fit, and loads them into the scanner.
void make_queries(const SieveIndex& index, Describer& describer, const RangeBatch& batch,
                  Scanner& scanner, Queries& queries);

/// Offers each of the batch's `ranges` its own leaf, to set a first cutoff.
void offer_own_leaves(const SieveIndex& index, Queries& queries, const Homes& homes,
                      std::span<const std::size_t> ranges);

}  // namespace pyfic
