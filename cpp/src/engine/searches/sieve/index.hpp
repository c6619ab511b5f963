#pragma once

#include <memory>

#include "engine/panel/domain_planes.hpp"
#include "engine/searches/sieve/describer.hpp"
#include "engine/searches/sieve/key_tree.hpp"
#include "pyfic/execution.hpp"

namespace pyfic {

/// The domains in some rows of one shape's grid, in leaves of like unit vectors.
struct SieveIndex {
  SieveIndex(const DomainPool& domains, const Describer& describer, int first_row, int rows,
             const Execution& execution);

  [[nodiscard]] std::size_t bytes() const {
    return leaf_count * (sizeof(KeyBox) + stage_count * sizeof(Stage)) +
           corners.size() * sizeof(Corner);
  }

  int stage_count;
  int leaf_count = 0;
  KeyTree tree;
  /// Leaf after leaf.
  std::vector<Corner> corners;
  /// Left uninitialized, so that the threads that fill them share the page faults.
  std::unique_ptr<KeyBox[]> boxes;
  std::unique_ptr<Stage[]> stages;
  Roundings roundings{};
};

}  // namespace pyfic
