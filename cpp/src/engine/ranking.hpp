#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace pyfic {

/// Distinct items, least first. They lie in short runs, so that an insertion moves few of them
/// however many there are, and seldom allocates, as one into a std::set would.
template <class Item>
class Ranking {
 public:
  [[nodiscard]] std::ptrdiff_t size() const { return size_; }

  /// Does nothing if the item is there already.
  void insert(const Item& item) {
    if (runs_.empty()) runs_.emplace_back().reserve(64);
    const auto run = std::partition_point(runs_.begin(), runs_.end() - 1,
                                          [&](const Run& other) { return other.back() < item; });
    const auto place = std::lower_bound(run->begin(), run->end(), item);
    if (place != run->end() && !(item < *place)) return;
    run->insert(place, item);
    ++size_;
    if (run->size() < kLongestRun) return;
    Run upper(run->begin() + kLongestRun / 2, run->end());
    run->resize(kLongestRun / 2);
    run->shrink_to_fit();
    runs_.insert(run + 1, std::move(upper));
  }

  /// Removes the greatest item and returns it.
  Item pop() {
    const Item greatest = runs_.back().back();
    runs_.back().pop_back();
    if (runs_.back().empty()) runs_.pop_back();
    --size_;
    return greatest;
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for (const Run& run : runs_) std::ranges::for_each(run, visit);
  }

 private:
  using Run = std::vector<Item>;
  static constexpr std::size_t kLongestRun = 256;

  std::vector<Run> runs_;
  std::ptrdiff_t size_ = 0;
};

}  // namespace pyfic
