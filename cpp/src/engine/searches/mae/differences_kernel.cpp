#include "base/vectors.hpp"
#include "engine/searches/mae/differences.hpp"

namespace pyfic::indexed::PYFIC_ISA {

int find_closer(const std::uint64_t* group, const std::uint64_t* blocks, int count, int words,
                const std::uint64_t* limits, std::uint64_t* sums) {
  constexpr int kLanes = Words::size;
  constexpr int kVectors = kGroupSize / kLanes;
  for (int block = 0; block < count; ++block, blocks += words) {
    // Each sum starts at minus its limit, so that the top bit tells whether it stayed below.
    Words margins[kVectors];
    for (int i = 0; i < kVectors; ++i) margins[i] = -Words::load_unaligned(limits + i * kLanes);
    const std::uint64_t* ranges = group;
    for (int word = 0; word < words; ++word, ranges += kGroupSize) {
      const Words samples(blocks[word]);
      for (int i = 0; i < kVectors; ++i) {
        margins[i] += differences(samples, Words::load_unaligned(ranges + i * kLanes));
      }
    }
    Words signs = margins[0];
    for (int i = 1; i < kVectors; ++i) signs |= margins[i];
    if (xsimd::all((signs & Words(std::uint64_t{1} << 63)) == Words(0))) continue;
    for (int i = 0; i < kVectors; ++i) {
      (margins[i] + Words::load_unaligned(limits + i * kLanes)).store_unaligned(sums + i * kLanes);
    }
    return block;
  }
  return count;
}

}  // namespace pyfic::indexed::PYFIC_ISA
