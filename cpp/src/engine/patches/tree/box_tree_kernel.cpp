#include "base/vectors.hpp"
#include "engine/patches/tree/box_tree.hpp"

namespace pyfic::patches::PYFIC_ISA {
namespace {

/// gap(pair, first, own) gives the differences from `key` of the lanes from `first` on.
template <int kCount, class Gap>
std::uint32_t lanes_near(const ShortKey& key, int limit, std::int32_t* distances, const Gap& gap) {
  constexpr int kLanes = Ints::size;
  Ints sums[kCount / kLanes];
  unroll<kKeyPairs>([&](int pair) {
    const Shorts own = broadcast(word_at(key.pairs[pair]));
    unroll<kCount / kLanes>([&](int v) {
      const Shorts gaps = gap(pair, v * kLanes, own);
      sums[v] = pair == 0 ? multiply_pairs(gaps, gaps) : sums[v] + multiply_pairs(gaps, gaps);
    });
  });
  std::uint64_t hits = 0;
  unroll<kCount / kLanes>([&](int v) {
    if (distances != nullptr) sums[v].store_unaligned(distances + v * kLanes);
    hits |= (sums[v] < Ints(limit)).mask() << (v * kLanes);
  });
  return static_cast<std::uint32_t>(hits);
}

template <int kCount>
Shorts pairs_at(const KeyRows<kCount>& rows, int pair, int first) {
  return Shorts::load_aligned(reinterpret_cast<const std::int16_t*>(rows.pairs[pair]) + 2 * first);
}

}  // namespace

PYFIC_FLATTEN std::uint32_t keys_near(const KeyRows<kLeafKeys>& leaf, const ShortKey& key,
                                      int limit, std::int32_t* distances) {
  return lanes_near<kLeafKeys>(key, limit, distances, [&](int pair, int first, Shorts own) {
    return own - pairs_at(leaf, pair, first);
  });
}

PYFIC_FLATTEN std::uint32_t boxes_near(const BoxNode& node, const ShortKey& key, int limit) {
  return lanes_near<kBoxesInNode>(key, limit, nullptr, [&](int pair, int first, Shorts own) {
    return xsimd::min(xsimd::max(own, pairs_at(node.low, pair, first)),
                      pairs_at(node.high, pair, first)) -
           own;
  });
}

}  // namespace pyfic::patches::PYFIC_ISA
