#pragma once

#include "base/standard.hpp"

namespace pyfic {

/// Union-find over 0, 1, 2, ... Each set is named by its lowest member.
class DisjointSets {
 public:
  /// Adds the next number as a set of its own, and returns it.
  int add() { return parents_.emplace_back(static_cast<int>(parents_.size())); }

  int find(int member) {
    for (; parents_[member] != member; member = parents_[member]) {
      parents_[member] = parents_[parents_[member]];
    }
    return member;
  }

  void join(int first, int second) {
    const int a = find(first);
    const int b = find(second);
    parents_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<int> parents_;
};

}  // namespace pyfic
