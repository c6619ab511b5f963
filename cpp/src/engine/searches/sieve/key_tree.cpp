#include "engine/searches/sieve/key_tree.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/parallel.hpp"

namespace pyfic {
namespace {

constexpr std::size_t kSamples = 64;
/// Cuts by norm let a range skip the domains that no scale can fit to it, but leave boxes wider.
constexpr int kNormWeight = 4;

int widest_axis(std::span<const KeyedPosition> items) {
  std::array<int, kKeySize + 1> sums{};
  std::array<int, kKeySize + 1> spreads{};
  for (std::size_t i = 0; i < kSamples; ++i) {
    const Key& key = items[i * items.size() / kSamples].key;
    for (int k = 0; k <= kKeySize; ++k) {
      sums[k] += key[k];
      spreads[k] += key[k] * key[k];
    }
  }
  for (int k = 0; k <= kKeySize; ++k) spreads[k] = int{kSamples} * spreads[k] - sums[k] * sums[k];
  spreads[kKeySize] *= kNormWeight;
  return static_cast<int>(std::ranges::max_element(spreads) - spreads.begin());
}

/// Moves the `count` items that are least on `axis` to the front, and returns the value between.
int select_least(std::span<KeyedPosition> items, int axis, std::size_t count) {
  std::array<std::uint32_t, 256> histogram{};
  int value = 255;
  for (const KeyedPosition& item : items) {
    ++histogram[item.key[axis]];
    value = std::min<int>(value, item.key[axis]);
  }
  std::size_t ties = count;
  for (; histogram[value] < ties; ++value) ties -= histogram[value];
  // Always swapping costs less than the branch, which is a coin toss.
  KeyedPosition* boundary = items.data();
  for (KeyedPosition& item : items) {
    const int key = item.key[axis];
    const bool is_lower = key < value + (ties > 0 ? 1 : 0);
    ties -= static_cast<std::size_t>(is_lower && key == value);
    std::swap(item, *boundary);
    boundary += static_cast<int>(is_lower);
  }
  return value;
}

}  // namespace

KeyTree::KeyTree(std::span<KeyedPosition> items, const Execution& execution)
    : splits_((items.size() + kLeafLanes - 1) / kLeafLanes) {
  std::vector<std::pair<int, int>> parts{{0, static_cast<int>(splits_.size())}};
  while (std::ssize(parts) < execution.threads && parts.size() * 256 < splits_.size()) {
    std::vector<std::pair<int, int>> halves(2 * parts.size());
    parallel_for(parts.size(), execution, [&](std::size_t index, Worker&) {
      const auto [first, last] = parts[index];
      split(items, first, last);
      halves[2 * index] = {first, (first + last) / 2};
      halves[2 * index + 1] = {(first + last) / 2, last};
    });
    parts = std::move(halves);
  }
  parallel_for(parts.size(), execution, [&](std::size_t index, Worker&) {
    split_down(items, parts[index].first, parts[index].second);
  });
}

void KeyTree::split(std::span<KeyedPosition> items, int first, int last) {
  const int middle = (first + last) / 2;
  items = items.first(std::min<std::size_t>(items.size(), last * kLeafLanes))
              .subspan(first * kLeafLanes);
  const int axis = widest_axis(items);
  const int value = select_least(items, axis, (middle - first) * kLeafLanes);
  splits_[middle] = {static_cast<std::uint8_t>(axis), static_cast<std::uint8_t>(value)};
}

void KeyTree::split_down(std::span<KeyedPosition> items, int first, int last) {
  if (last - first < 2) return;
  split(items, first, last);
  split_down(items, first, (first + last) / 2);
  split_down(items, (first + last) / 2, last);
}

int KeyTree::leaf_of(Key key, int octaves) const {
  // Maps lower the contrast, so the best domain is usually somewhat stronger than its range.
  const int norm = key[kKeySize] + octaves * kOctave + kOctave / 2;
  key[kKeySize] = static_cast<std::uint8_t>(std::min(norm, 255));
  int first = 0;
  for (auto last = static_cast<int>(splits_.size()); last - first > 1;) {
    const int middle = (first + last) / 2;
    const bool is_lower = key[splits_[middle].axis] < splits_[middle].value;
    first = is_lower ? first : middle;
    last = is_lower ? middle : last;
  }
  return first;
}

}  // namespace pyfic
