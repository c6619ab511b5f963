#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/searches/sieve/layout.hpp"
#include "pyfic/execution.hpp"

namespace pyfic {

struct KeyedPosition {
  Key key;
  std::uint32_t position;
};

/// Median splits that sort keys into leaves of kLeafLanes neighbours. The sieve needs only that
/// order and a first guess, on bytes and in a few milliseconds, so it does without a KdTree.
class KeyTree {
 public:
  KeyTree() = default;
  /// Reorders `items`; only the last leaf may be short.
  KeyTree(std::span<KeyedPosition> items, const Execution& execution);

  /// The leaf that best suits a range, whose samples are `octaves` weaker than sums of four.
  [[nodiscard]] int leaf_of(Key key, int octaves) const;

 private:
  struct Split {
    std::uint8_t axis = 0;
    std::uint8_t value = 0;
  };

  /// Splits leaves first..last at their middle one.
  void split(std::span<KeyedPosition> items, int first, int last);
  void split_down(std::span<KeyedPosition> items, int first, int last);

  /// Each split is at the number of the first leaf on its upper side.
  std::vector<Split> splits_;
};

}  // namespace pyfic
