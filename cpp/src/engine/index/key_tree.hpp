#pragma once

#include "base/parallel.hpp"

namespace pyfic {

/// The cuts of a kd-tree over keys of bytes, which sort them into leaves of neighbours. The
/// searches need only that order and a first guess, in a few milliseconds, so they do without a
/// KdTree.
template <int kAxes, int kLeafSize>
class KeyTree {
 public:
  using Key = std::array<std::uint8_t, kAxes>;
  struct Item {
    Key key;
    std::uint32_t position;
  };
  /// A cell is cut along the axis whose variance, times its weight, is greatest.
  using Weights = std::array<int, kAxes>;

  KeyTree() = default;

  /// Reorders `items`; only the last leaf may be short.
  KeyTree(std::span<Item> items, const Weights& weights, const Execution& execution)
      : weights_(weights), cuts_((items.size() + kLeafSize - 1) / kLeafSize) {
    // Large cells are cut a level at a time, and the others are a task each.
    constexpr int kLeavesPerTask = 256;
    for (std::vector<Cell> cells{{0, leaf_count()}}; !cells.empty();) {
      parallel_for(cells.size(), execution.stage(0, 0), [&](std::size_t index, Worker&) {
        cut(items, cells[index], cells[index].size() <= kLeavesPerTask);
      });
      for (const Cell& cell : std::exchange(cells, {})) {
        if (cell.size() > kLeavesPerTask) cells.insert(cells.end(), {cell.lower(), cell.upper()});
      }
    }
  }

  [[nodiscard]] int leaf_count() const { return static_cast<int>(cuts_.size()); }
  [[nodiscard]] std::size_t bytes() const { return std::span(cuts_).size_bytes(); }

  [[nodiscard]] int leaf_of(const Key& key) const {
    Cell cell{0, leaf_count()};
    while (cell.size() > 1) {
      const int middle = cell.middle();
      const bool is_lower = key[cuts_[middle].axis] < cuts_[middle].value;
      cell = {is_lower ? cell.first : middle, is_lower ? middle : cell.last};
    }
    return cell.first;
  }

 private:
  struct Cut {
    std::uint8_t axis = 0;
    std::uint8_t value = 0;
  };

  /// Leaves from `first` up to, but not including, `last`.
  struct Cell {
    int first;
    int last;

    [[nodiscard]] int size() const { return last - first; }
    /// Each run of 16 leaves becomes a cell, as does each run of 16 such runs, and so on.
    [[nodiscard]] int middle() const {
      const int run_bits = (std::bit_width(size() - 1U) - 1) / 4 * 4;
      return first + ((((size() - 1) >> run_bits) + 1) / 2 << run_bits);
    }
    [[nodiscard]] Cell lower() const { return {first, middle()}; }
    [[nodiscard]] Cell upper() const { return {middle(), last}; }
  };

  void cut(std::span<Item> all, Cell cell, bool cuts_its_parts) {
    if (cell.size() < 2) return;
    const auto items = all.first(std::min(all.size(), std::size_t{kLeafSize} * cell.last))
                           .subspan(std::size_t{kLeafSize} * cell.first);
    const int axis = widest_axis(items);
    const int value = select_least(items, axis, std::size_t{kLeafSize} * cell.lower().size());
    cuts_[cell.middle()] = {static_cast<std::uint8_t>(axis), static_cast<std::uint8_t>(value)};
    if (!cuts_its_parts) return;
    cut(all, cell.lower(), true);
    cut(all, cell.upper(), true);
  }

  [[nodiscard]] int widest_axis(std::span<const Item> items) const {
    constexpr int kSamples = 64;
    std::array<int, kAxes> sums{};
    std::array<int, kAxes> spreads{};
    for (std::size_t i = 0; i < kSamples; ++i) {
      const Key key = items[i * items.size() / kSamples].key;
      for (int k = 0; k < kAxes; ++k) {
        sums[k] += key[k];
        spreads[k] += key[k] * key[k];
      }
    }
    for (int k = 0; k < kAxes; ++k)
      spreads[k] = (spreads[k] - sums[k] * sums[k] / kSamples) * weights_[k];
    return static_cast<int>(std::ranges::max_element(spreads) - spreads.begin());
  }

  /// Moves the `count` items that are least on `axis` to the front, and returns the value between.
  static int select_least(std::span<Item> items, int axis, std::size_t count) {
    // Neighbours often have one value, and a single count of it would keep them waiting in turn.
    std::array<std::array<std::uint32_t, 2>, 256> histogram{};
    for (std::size_t i = 0; i < items.size(); ++i) ++histogram[items[i].key[axis]][i % 2];
    int value = 0;
    std::size_t ties = count;
    for (std::size_t all; (all = histogram[value][0] + histogram[value][1]) < ties; ++value)
      ties -= all;
    // Always swapping costs less than the branch, which is a coin toss.
    Item* boundary = items.data();
    const auto sort = [&](Item& item, int limit) {
      const bool is_lower = item.key[axis] < limit;
      std::swap(item, *boundary);
      boundary += static_cast<int>(is_lower);
    };
    auto item = items.begin();
    for (; ties > 0; sort(*item++, value + 1)) ties -= static_cast<int>(item->key[axis] == value);
    for (; item != items.end(); ++item) sort(*item, value);
    return value;
  }

  Weights weights_{};
  /// Each cut is at the number of the first leaf on its upper side.
  std::vector<Cut> cuts_;
};

/// The numbers of the `leaves`, each below `leaf_count`, in the order of those leaves.
inline std::vector<std::size_t> order_by_leaf(std::span<const int> leaves, int leaf_count) {
  std::vector<std::size_t> starts(leaf_count + 1);
  for (const int leaf : leaves) ++starts[leaf + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::size_t> order(leaves.size());
  for (std::size_t i = 0; i < leaves.size(); ++i) order[starts[leaves[i]]++] = i;
  return order;
}

}  // namespace pyfic
