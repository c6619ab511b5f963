#pragma once

#include <memory>

#include "engine/index/key_tree.hpp"
#include "engine/panel/domain_planes.hpp"
#include "engine/searches/sieve/describer.hpp"
#include "pyfic/execution.hpp"

namespace pyfic {

/// The domains in some rows of one shape's grid, in leaves of like unit vectors.
struct SieveIndex {
  SieveIndex(const DomainPool& domains, const Describer& describer, int first_row, int rows,
             const Execution& execution);

  [[nodiscard]] std::size_t bytes() const {
    return leaf_count * (sizeof(KeyBox) + stage_count * sizeof(Stage)) +
           std::span(corners).size_bytes() + std::span(posed_lanes).size_bytes();
  }

  /// The leaf that best suits a range.
  [[nodiscard]] int leaf_of(Key key) const;

  using Tree = KeyTree<kKeySize + 1, kLeafLanes>;
  int stage_count;
  int leaf_count = 0;
  Tree tree;
  /// Leaf after leaf.
  std::vector<Corner> corners;
  /// For each panel, the lanes that have each pose. Empty if no domain is turned.
  std::vector<std::array<std::uint16_t, 1 << kPoseBits>> posed_lanes;
  /// Left uninitialized, so that the threads that fill them share the page faults.
  std::unique_ptr<KeyBox[]> boxes;
  std::unique_ptr<Stage[]> stages;
  Roundings roundings{};
};

}  // namespace pyfic
