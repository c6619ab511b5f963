#pragma once

#include "engine/index/key_tree.hpp"
#include "engine/panel/domain_planes.hpp"
#include "engine/searches/ann/key_maker.hpp"

namespace pyfic::ann {

/// One shape's domains in a kd-tree, whose cells are cut along their keys and their norms. Every
/// fourth level has boxes.
class DomainTree {
 public:
  /// Holds the domains in `rows` rows of the grid, from `first_row` on.
  DomainTree(const Job& job, const KeyMaker& keys, const Execution& execution, int first_row = 0,
             int rows = std::numeric_limits<int>::max());

  [[nodiscard]] const KeyMaker& keys() const { return keys_; }
  [[nodiscard]] std::int64_t size() const { return size_; }
  [[nodiscard]] int size_of(std::int64_t leaf) const {
    return static_cast<int>(std::min<std::int64_t>(size_ - leaf * kLeafSize, kLeafSize));
  }
  [[nodiscard]] int leaf_count() const { return cuts_.leaf_count(); }
  [[nodiscard]] std::int64_t leaf_bytes() const {
    return std::int64_t{sizeof(KeyPanel)} * kLeafPanels * leaf_count();
  }
  [[nodiscard]] std::int64_t bytes() const {
    return leaf_bytes() + static_cast<std::int64_t>(std::span(boxes_).size_bytes() + cuts_.bytes());
  }

  /// A leaf near which a query's descent will stay.
  [[nodiscard]] int home_of(const Query& query) const;
  void descend(const Query& query, Finds& finds) const;
  /// Adds what descents did to the counters.
  void report(Job& job, const Finds& finds) const;

  [[nodiscard]] std::uint32_t place(std::int64_t leaf, unsigned lane) const {
    return panels_[leaf * kLeafPanels + lane / kPanelLanes].places.lanes[lane % kPanelLanes];
  }
  [[nodiscard]] Corner corner(std::uint32_t place) const {
    const std::uint32_t number = place >> kPoseBits;
    return {(first_row_ + static_cast<int>(number / grid_.columns)) * grid_.step,
            static_cast<int>(number % grid_.columns) * grid_.step};
  }
  /// The domain at `place`, under the isometry that makes it resemble a variant of a range.
  [[nodiscard]] Candidate candidate(int variant, std::uint32_t place) const {
    const Corner at = corner(place);
    return {keys_.isometry(variant, static_cast<int>(place % kPoses)), at.y, at.x};
  }
  /// Those of a leaf's `lanes` that a limited pool lets a range use.
  [[nodiscard]] std::uint64_t admitted(const Matcher& matcher, int variant, std::int64_t leaf,
                                       std::uint64_t lanes) const;

 private:
  /// Its key is the words before the place.
  using Cuts = KeyTree<4 * (kDomainWords - 1), kLeafSize>;

  std::size_t describe_rows(const Job& job, int first, int last, Cuts::Item* items) const;
  void pack_leaves(const Execution& execution);
  void add_box_level();

  const KeyMaker& keys_;
  DomainGrid grid_;
  int first_row_;
  std::int64_t size_ = 0;
  /// Holds the items while they are sorted. Left uninitialized, so that threads share the page
  /// faults.
  std::unique_ptr<KeyPanel[]> panels_;
  Cuts cuts_;
  std::vector<BoxPanel> boxes_;
  std::vector<BoxLevel> levels_;
};

}  // namespace pyfic::ann
