#pragma once

#include "engine/patches/tree/keys.hpp"
#include "pyfic/kdcells.hpp"

namespace pyfic::patches {

inline constexpr int kLeafKeys = 32;
inline constexpr int kBoxesInNode = 16;
inline constexpr int kKeyPairs = kKeyLength / 2;

/// A key in 16-bit integers, which one instruction squares and adds in pairs.
struct ShortKey {
  std::int16_t pairs[kKeyPairs][2];
};

/// Keys side by side, so that a vector holds one pair of axes of several.
template <int kCount>
struct alignas(64) KeyRows {
  std::int16_t pairs[kKeyPairs][kCount][2];
};

struct BoxNode {
  KeyRows<kBoxesInNode> low;
  KeyRows<kBoxesInNode> high;
};

// A bit for each key or box whose squared distance from `key` is below `limit`.
PYFIC_KERNEL(std::uint32_t keys_near(const KeyRows<kLeafKeys>& leaf, const ShortKey& key, int limit,
                                     std::int32_t* distances))
PYFIC_KERNEL(std::uint32_t boxes_near(const BoxNode& node, const ShortKey& key, int limit))

/// A kd-tree's leaves, with boxes round them as in the sieve, and boxes round runs of those. A cell
/// is bounded along the few axes that were cut, and a box along all, so a wide search through the
/// boxes visits far fewer leaves.
class BoxTree {
 public:
  BoxTree() = default;
  BoxTree(const KdCells<float>& cells, std::span<const std::uint32_t> order,
          std::span<const float> keys);

  [[nodiscard]] ShortKey shorten(const float* key) const;
  /// The squared distance of two short keys is below this if that of their keys is below `reach`.
  [[nodiscard]] int limit(float reach) const;

  /// Writes the squared distances to a leaf's `count` keys, and returns a bit for each below
  /// `limit`.
  std::uint32_t measure(std::size_t leaf, int count, const ShortKey& key, int limit,
                        std::int32_t* distances) const {
    return keys_near_(leaves_[leaf], key, limit, distances) & first_bits(count);
  }

  /// Calls visit(leaf) for those whose boxes are nearer than `limit`, which visits may lower.
  /// Returns how many nodes that took.
  template <class Visit>
  int search(const ShortKey& key, const int& limit, const Visit& visit) const {
    return search(levels_.size() - 1, 0, key, limit, visit);
  }

 private:
  static std::uint32_t first_bits(std::size_t count) {
    return count >= 32 ? ~0U : (1U << count) - 1;
  }

  template <class Visit>
  int search(std::size_t level, std::size_t node, const ShortKey& key, const int& limit,
             const Visit& visit) const {
    const std::size_t first = node * kBoxesInNode;
    const std::size_t children = level == 0 ? leaves_.size() : levels_[level - 1].size();
    std::uint32_t boxes =
        boxes_near_(levels_[level][node], key, limit) & first_bits(children - first);
    int nodes = 1;
    for (; boxes != 0; boxes &= boxes - 1) {
      if (level == 0) {
        visit(first + std::countr_zero(boxes));
      } else {
        nodes += search(level - 1, first + std::countr_zero(boxes), key, limit, visit);
      }
    }
    return nodes;
  }

  void choose_unit(std::span<const float> keys);

  decltype(&baseline::keys_near) keys_near_ = PYFIC_DISPATCH(keys_near);
  decltype(&baseline::boxes_near) boxes_near_ = PYFIC_DISPATCH(boxes_near);
  /// Short keys are counted from the centre, and there are `unit_` of their steps in 1.
  std::array<float, kKeyLength> centre_{};
  double unit_ = 1;
  std::vector<KeyRows<kLeafKeys>> leaves_;
  /// From the leaves' boxes up to the one node at the root.
  std::vector<std::vector<BoxNode>> levels_;
};

}  // namespace pyfic::patches
