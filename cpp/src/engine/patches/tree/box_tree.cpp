#include "engine/patches/tree/box_tree.hpp"

namespace pyfic::patches {
namespace {

/// No short key is longer, so differences fit 16 bits and squared distances 31.
constexpr double kLongestKey = 16000;

/// Makes box `index` of `nodes` hold the first `count` lows and highs.
template <int kCount>
void enclose(const KeyRows<kCount>& lows, const KeyRows<kCount>& highs, std::size_t count,
             std::vector<BoxNode>& nodes, std::size_t index) {
  BoxNode& node = nodes[index / kBoxesInNode];
  for (int axis = 0; axis < kKeyLength; ++axis) {
    std::int16_t low = lows.pairs[axis / 2][0][axis % 2];
    std::int16_t high = highs.pairs[axis / 2][0][axis % 2];
    for (std::size_t i = 1; i < std::min<std::size_t>(count, kCount); ++i) {
      low = std::min(low, lows.pairs[axis / 2][i][axis % 2]);
      high = std::max(high, highs.pairs[axis / 2][i][axis % 2]);
    }
    node.low.pairs[axis / 2][index % kBoxesInNode][axis % 2] = low;
    node.high.pairs[axis / 2][index % kBoxesInNode][axis % 2] = high;
  }
}

std::size_t nodes_for(std::size_t boxes) { return (boxes + kBoxesInNode - 1) / kBoxesInNode; }

double distance_between(const float* a, const float* b) {
  double sum = 0;
  for (int axis = 0; axis < kKeyLength; ++axis)
    sum += (double{a[axis]} - b[axis]) * (double{a[axis]} - b[axis]);
  return std::sqrt(sum);
}

}  // namespace

BoxTree::BoxTree(const KdCells<float>& cells, std::span<const std::uint32_t> order,
                 std::span<const float> keys)
    : leaves_(cells.leaf_count()) {
  if (!keys.empty()) choose_unit(keys);
  levels_.emplace_back(nodes_for(leaves_.size()));
  for (std::size_t leaf = 0; leaf < leaves_.size(); ++leaf) {
    const std::size_t start = cells.leaf_start(leaf);
    const std::size_t count = cells.leaf_start(leaf + 1) - start;
    for (std::size_t i = 0; i < count; ++i) {
      const ShortKey key = shorten(&keys[order[start + i] * std::size_t{kKeyLength}]);
      for (int pair = 0; pair < kKeyPairs; ++pair)
        std::ranges::copy(key.pairs[pair], leaves_[leaf].pairs[pair][i]);
    }
    enclose(leaves_[leaf], leaves_[leaf], count, levels_[0], leaf);
  }
  for (std::size_t boxes = leaves_.size(); boxes > kBoxesInNode; boxes = nodes_for(boxes)) {
    std::vector<BoxNode> parents(nodes_for(nodes_for(boxes)));
    for (std::size_t node = 0; node < nodes_for(boxes); ++node) {
      const BoxNode& children = levels_.back()[node];
      enclose(children.low, children.high, boxes - node * kBoxesInNode, parents, node);
    }
    levels_.push_back(std::move(parents));
  }
}

/// Scales short keys to the 98th percentile of their lengths, so that a few outliers, such as
/// stars, do not take the precision of all the rest.
void BoxTree::choose_unit(std::span<const float> keys) {
  const std::size_t count = keys.size() / kKeyLength;
  std::vector<double> values(std::min<std::size_t>(count, 1024));
  const auto quantile = [&](std::size_t percent, const auto& value_of) {
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = value_of(&keys[i * count / values.size() * kKeyLength]);
    const auto chosen = values.begin() + static_cast<std::ptrdiff_t>(values.size() * percent / 100);
    std::ranges::nth_element(values, chosen);
    return *chosen;
  };
  for (int axis = 0; axis < kKeyLength; ++axis)
    centre_[axis] = static_cast<float>(quantile(50, [&](const float* key) { return key[axis]; }));
  const double length =
      quantile(98, [&](const float* key) { return distance_between(key, centre_.data()); });
  unit_ = kLongestKey / (length > 0 ? 2 * length : 1);
}

// Longer keys are pulled onto a ball. That moves no two further apart, so bounds still hold.
ShortKey BoxTree::shorten(const float* key) const {
  const double unit =
      unit_ / std::max(1.0, unit_ * distance_between(key, centre_.data()) / kLongestKey);
  ShortKey result;
  for (int axis = 0; axis < kKeyLength; ++axis) {
    const double steps = (double{key[axis]} - centre_[axis]) * unit;
    result.pairs[axis / 2][axis % 2] =
        static_cast<std::int16_t>(static_cast<int>(steps + 32768.5) - 32768);
  }
  return result;
}

// Rounding moves two keys apart by at most a step along each axis.
int BoxTree::limit(float reach) const {
  const double length = std::sqrt(double{reach}) * unit_ + std::sqrt(double{kKeyLength});
  return reach > 0 ? static_cast<int>(std::min(length * length + 1, 2e9)) : 0;
}

}  // namespace pyfic::patches
