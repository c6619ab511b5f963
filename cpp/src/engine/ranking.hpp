#pragma once

#include "base/standard.hpp"

namespace pyfic {

/// The least distinct items of those that it is given. Newcomers wait, and are sorted in together,
/// which costs far less than finding each its place.
template <class Item>
class Ranking {
 public:
  /// Returns the `most`-th least item whenever that is known anew, and otherwise null.
  const Item* add(const Item& item, std::size_t most) {
    const std::size_t room = most + most / 3 + 1;
    if (items_.empty()) items_.reserve(std::min<std::size_t>(room, 1024));
    items_.push_back(item);
    if (items_.size() < (sorted_ < most ? most : room)) return nullptr;
    return settle(most).size() == most ? &items_.back() : nullptr;
  }

  /// The `most` least, in order.
  std::span<const Item> settle(std::size_t most) {
    const auto newcomers = items_.begin() + static_cast<std::ptrdiff_t>(sorted_);
    std::sort(newcomers, items_.end());
    std::inplace_merge(items_.begin(), newcomers, items_.end());
    const auto end = std::unique(items_.begin(), items_.end());
    sorted_ = std::min<std::size_t>(end - items_.begin(), most);
    items_.resize(sorted_);
    return items_;
  }

 private:
  std::vector<Item> items_;
  std::size_t sorted_ = 0;
};

}  // namespace pyfic
