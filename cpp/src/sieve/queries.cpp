#include "sieve/queries.hpp"

#include <algorithm>
#include <cmath>

namespace pyfic {
namespace {

constexpr int kLongestReach = 32767;

std::uint32_t doubled(int value) { return static_cast<std::uint16_t>(value) * 0x00010001U; }

/// Rounds one block's unit vector, and returns the norm of what that took from it.
float pack_coefficients(const Description& description, int lane, int dimensions,
                        const Stages& stages, Queries& queries, int query) {
  const auto coefficient = [&](int k) {
    return k < dimensions ? kRangeUnit * description.coefficients[k].values[lane] : 0;
  };
  float rounding = 0;
  const auto quantize = [&](int k) {
    const auto byte = static_cast<int>(coefficient(k) + (kRangeUnit + 0.5F));
    const float error = coefficient(k) - static_cast<float>(byte - kRangeUnit);
    rounding += error * error;
    return byte;
  };
  float rest = 0;
  for (int k = 2 * stages.pairs; k < dimensions; ++k) rest += coefficient(k) * coefficient(k);
  for (int stage = stages.count - 1, end = stages.pairs; stage >= 0; --stage) {
    queries.rests[stage][query] = doubled(rest > 0 ? static_cast<int>(std::sqrt(rest)) + 1 : 0);
    const int pairs = stage == 0 ? stages.first_pairs : Stages::kShortPairs;
    end -= pairs;
    std::uint32_t* words = &queries.pairs[end * kMostQueries + query * pairs];
    for (int k = 2 * end; k < 2 * (end + pairs); k += 2) {
      const int low = quantize(k);
      *words++ = doubled(low | quantize(k + 1) << 8);
      rest += coefficient(k) * coefficient(k) + coefficient(k + 1) * coefficient(k + 1);
    }
  }
  return std::sqrt(rounding) / kRangeUnit;
}

void pack_key(const Key& key, Queries& queries, int query) {
  for (int sign = 0; sign < 2; ++sign) {
    const auto byte = [&](int k) { return sign == 1 && k + 1 < kKeySize ? 256 - key[k] : key[k]; };
    for (int k = 0; k < kKeySize; k += 2) {
      queries.keys[sign][query / kLeafLanes][k / 2].lanes[query % kLeafLanes] =
          static_cast<std::int16_t>(byte(k) | byte(k + 1) << 8);
    }
  }
}

}  // namespace

// Let x and y be the unit vectors of a range and a domain, x + e and y + f their rounded forms.
// Then <x, y> = <x + e, y + f> - <e, y + f> - <x, f>, which is at most the product of bytes plus
// |e| (1 + |f|) + |f|. The floats behind x, y and |d| add a few times the describer's error.
void make_queries(const SieveIndex& index, Describer& describer, std::span<Screen> screens,
                  Isometries isometries, Queries& queries) {
  queries.per_range = isometries.last - isometries.first;
  queries.count = static_cast<int>(screens.size()) * queries.per_range;
  queries.float_error = 8 * describer.error();
  for (Row& reaches : queries.reaches) std::ranges::fill(reaches.lanes, -1);
  for (int first = 0; first < queries.count; first += kLeafLanes) {
    const int count = std::min(kLeafLanes, queries.count - first);
    BlockPointers blocks;
    for (int lane = 0; lane < kLeafLanes; ++lane) {
      const int query = first + std::min(lane, count - 1);
      queries.screens[query] = &screens[query / queries.per_range];
      queries.isometries[query] = isometries.first + query % queries.per_range;
      blocks[lane] = queries.screens[query]->matcher().pixels(queries.isometries[query]).data;
    }
    const Description& description = describer(blocks, describer.shape().width);
    for (int lane = 0, query = first; lane < count; ++lane, ++query) {
      const float rounding = pack_coefficients(description, lane, describer.dimensions(),
                                               index.stages, queries, query);
      queries.margins[query] = rounding * (1 + index.rounding) + queries.float_error;
      queries.norms[query] = static_cast<float>(queries.screens[query]->range_norm());
      queries.first_leaves[query] = index.tree.leaf_of(description.rounded_keys[lane]);
      pack_key(description.rounded_keys[lane], queries, query);
    }
  }
  for (int query = 0; query < queries.count; query += queries.per_range)
    follow_bar(index, queries, query);
}

// A winner's correlation is at least needed_product / |r| in size, and unit vectors with a
// correlation of c are sqrt(2 - 2 c) apart.
void follow_bar(const SieveIndex& index, Queries& queries, int query) {
  const float needed = queries.screens[query]->bar.needed_product;
  const float correlation = std::min(needed / std::max(queries.norms[query], 1e-10F), 2.0F);
  const float reach = 2 * (1 - correlation + queries.float_error) * kDomainUnit * kDomainUnit;
  const int first = query & -queries.per_range;
  for (int i = first; i < first + queries.per_range; ++i) {
    const float floor = (correlation - queries.margins[i] - index.rounding) * kProductUnit;
    queries.floors[i] = doubled(static_cast<int>(std::max(floor, 0.0F)) - 1);
    queries.reaches[i / kLeafLanes].lanes[i % kLeafLanes] = static_cast<std::int16_t>(
        needed > 0 ? std::clamp<float>(reach + 1, -1, kLongestReach) : kLongestReach);
  }
}

void offer_position(const SieveIndex& index, const Queries& queries, int query,
                    std::uint32_t position) {
  queries.screens[query]->offer(index.candidate(position, queries.isometries[query]));
}

}  // namespace pyfic
