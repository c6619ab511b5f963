#include "base/vectors.hpp"
#include "engine/searches/mae/differences.hpp"

namespace pyfic::indexed::PYFIC_ISA {
namespace {

constexpr int kWords = Words::size;
constexpr int kGroupVectors = kGroupSize / kWords;
/// As many blocks as make eight vectors of sums.
constexpr int kBlocksTogether = 8 / kGroupVectors;
static_assert(kMostTogether % kBlocksTogether == 0);

/// kLength is `words`, or 0 for any.
template <int kLength>
PYFIC_FLATTEN BlockRun find(const std::uint64_t* group, const std::uint64_t* blocks, int first,
                            int last, int words, const std::uint64_t* limits, std::uint64_t* sums) {
  const std::ptrdiff_t length = kLength > 0 ? kLength : words;
  for (; first < last; first += kBlocksTogether) {
    const std::uint64_t* samples = blocks + first * length;
    Words totals[8];
    const auto add_word = [&](std::ptrdiff_t word, bool is_first) {
      unroll<8>([&](int i) {
        const Words sum = differences(
            Words(samples[i / kGroupVectors * length + word]),
            Words::load_aligned(group + word * kGroupSize + i % kGroupVectors * kWords));
        totals[i] = is_first ? sum : in_register(totals[i] + sum);
      });
    };
    add_word(0, true);
    if constexpr (kLength > 0) {
      unroll<kLength - 1>([&](int word) { add_word(word + 1, false); });
    } else {
      for (std::ptrdiff_t word = 1; word < length; ++word) add_word(word, false);
    }
    // The top bit of a sum less its limit tells whether it stayed below.
    Words signs(0);
    unroll<8>([&](int i) {
      signs |= totals[i] - Words::load_unaligned(limits + i % kGroupVectors * kWords);
    });
    if (xsimd::all((signs & Words(std::uint64_t{1} << 63)) == Words(0))) continue;
    unroll<8>([&](int i) { totals[i].store_unaligned(sums + i * kWords); });
    return {first, first + kBlocksTogether};
  }
  return {last, last};
}

}  // namespace

BlockRun find_closer(const std::uint64_t* group, const std::uint64_t* blocks, int first, int last,
                     int words, const std::uint64_t* limits, std::uint64_t* sums) {
  return (words == 8 ? find<8> : find<0>)(group, blocks, first, last, words, limits, sums);
}

}  // namespace pyfic::indexed::PYFIC_ISA
