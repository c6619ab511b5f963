#include "engine/patches/shortlist.hpp"

namespace pyfic::patches {
namespace {

constexpr auto kPrecedes = [](const Hit& a, const Hit& b) { return precedes(a, b); };

}  // namespace

void trim_unordered(Shortlist& list) {
  if (list.count < list.k) return;
  std::nth_element(list.entries, list.entries + list.k - 1, list.entries + list.count, kPrecedes);
  list.count = list.k;
  list.last = list.entries[list.k - 1];
}

bool offer(const Hit& hit, Shortlist& list) {
  if (!precedes(hit, list.last)) return false;
  list.entries[list.count++] = hit;
  static const auto kernel = PYFIC_DISPATCH(trim);
  if (list.k <= kMostKeptInOrder || list.count == list.k || list.count == list.capacity)
    kernel(list);
  return true;
}

std::span<const Hit> finish(Shortlist& list) {
  if (list.k > kMostKeptInOrder) {
    trim_unordered(list);
    std::sort(list.entries, list.entries + list.count, kPrecedes);
  }
  return {list.entries, static_cast<std::size_t>(list.count)};
}

Shortlist* Shortlists::reset(std::size_t count, int k) {
  const int capacity = 2 * k + 8;
  if (entry_count_ < count * capacity) {
    entry_count_ = count * capacity;
    entries_ = std::make_unique_for_overwrite<Hit[]>(entry_count_);
  }
  lists_.resize(count);
  for (std::size_t i = 0; i < count; ++i)
    lists_[i] = {{kInfinity, 0, 0}, &entries_[i * capacity], 0, 0, k, capacity};
  return lists_.data();
}

}  // namespace pyfic::patches
