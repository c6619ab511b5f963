#pragma once

#include <memory>

#include "engine/searches/sieve/describer.hpp"
#include "engine/searches/sieve/key_tree.hpp"
#include "pyfic/execution.hpp"

namespace pyfic {

/// The domains in some rows of one shape's grid, in leaves of like unit vectors.
struct SieveIndex {
  SieveIndex(const DomainPool& domains, const Describer& describer, int first, int rows_of_grid,
             const Execution& execution);

  [[nodiscard]] Candidate candidate(std::uint32_t position, int isometry) const {
    const auto row = static_cast<int>(position >> column_bits);
    return {isometry, (first_row + row) * step,
            (static_cast<int>(position) - (row << column_bits)) * step};
  }
  [[nodiscard]] std::size_t bytes() const {
    return leaf_count * (sizeof(Leaf) + stage_count * sizeof(Stage));
  }

  int step;
  int first_row;
  /// A position is the row, less first_row, above this many bits of column.
  int column_bits = 0;
  int stage_count;
  int leaf_count = 0;
  KeyTree tree;
  /// Left uninitialized, so that the threads that fill them share the page faults.
  std::unique_ptr<Leaf[]> leaves;
  std::unique_ptr<Stage[]> stages;
  Roundings roundings{};
};

}  // namespace pyfic
