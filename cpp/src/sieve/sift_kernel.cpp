#include <bit>
#include <cstring>

#include "base/unroll.hpp"
#include "exact/shortlist.hpp"
#include "sieve/bytes.hpp"
#include "sieve/sift.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

constexpr int kShorts = Shorts::size;
constexpr int kVectors = kLeafLanes / kShorts;

Shorts load(const Row& row, int vector) {
  return Shorts::load_aligned(row.lanes + vector * kShorts);
}

/// For each byte, the numbers of its set bits, one to a byte, and how many they are.
struct SetBits {
  constexpr SetBits() {
    for (int byte = 0; byte < 256; ++byte) {
      for (int bit = 0; bit < 8; ++bit) {
        if ((byte >> bit & 1) != 0) numbers[byte] |= std::uint64_t(bit) << (8 * counts[byte]++);
      }
    }
  }
  std::uint64_t numbers[256] = {};
  std::uint8_t counts[256] = {};
};
constexpr SetBits kSetBits;

/// Works through lists of queries without a branch on any one's fate, which no CPU could predict.
class Sifter {
 public:
  Sifter(const Leaves& leaves, Queries& queries) : leaves_(leaves), queries_(queries) {}

  void visit_alone(int leaf, int query) {
    list_[0] = static_cast<std::uint8_t>(query);
    compare(leaf, 1);
  }

  int visit(int leaf) {
    const Leaf& box = leaves_.leaves[leaf];
    const int count = leaves_.signs == 2 ? list_near<2>(box) : list_near<1>(box);
    if (count > 0) compare(leaf, count);
    return count;
  }

 private:
  /// Lists the queries within reach of the leaf's box.
  template <int kSigns>
  int list_near(const Leaf& leaf) {
    int count = 0;
    for (int first = 0; first < queries_.count; first += kShorts) {
      const int group = first / kLeafLanes;
      const int vector = first % kLeafLanes / kShorts;
      Shorts distances[kSigns];
      unroll<kKeySize / 2>([&](int pair) {
        const Bytes low = as_bytes(broadcast(leaf.low[pair]));
        const Bytes high = as_bytes(broadcast(leaf.high[pair]));
        unroll<kSigns>([&](int sign) {
          const Bytes key = as_bytes(load(queries_.keys[sign][group][pair], vector));
          const Shorts gap =
              as_shorts(xsimd::min(excess(low, key) | excess(key, high), Bytes(127)));
          const Shorts squares = multiply_bytes(gap, gap);
          distances[sign] = pair == 0 ? squares : xsimd::sadd(distances[sign], squares);
        });
      });
      // Saturation stops a distance one short of the longest reach, so that it takes in everything.
      const Shorts nearest = xsimd::min(distances[0], distances[kSigns - 1]) - Shorts(1);
      const std::uint32_t near = lanes_above(load(queries_.reaches[group], vector), nearest);
      unroll<kShorts / 8>([&](int byte) {
        const std::uint32_t bits = near >> (8 * byte) & 0xFF;
        const std::uint64_t numbers =
            kSetBits.numbers[bits] + (first + 8 * byte) * std::uint64_t{0x0101010101010101};
        std::memcpy(list_ + count, &numbers, sizeof numbers);
        count += kSetBits.counts[bits];
      });
    }
    return count;
  }

  void compare(int leaf, int count) {
    constexpr int kShort = Stages::kShortPairs;
    constexpr int kLong = Stages::kLongPairs;
    const Stages& stages = leaves_.stages;
    const Row* rows = leaves_.rows + std::ptrdiff_t{leaf} * stages.rows;
    const std::uint32_t* pairs = queries_.pairs;
    count = stages.first_pairs == kShort ? run_stage<kShort, true, false>(0, rows, pairs, count)
                                         : run_stage<kLong, true, true>(0, rows, pairs, count);
    rows += stages.first_pairs + 2;
    pairs += stages.first_pairs * kMostQueries;
    for (int stage = 1; stage < stages.count && count > 0; ++stage) {
      count = run_stage<kShort, false, true>(stage, rows, pairs, count);
      rows += kShort + 2;
      pairs += kShort * kMostQueries;
    }
    for (int entry = 0; entry < count; ++entry) screen(leaves_.leaves[leaf], rows[-1], entry);
  }

  /// Adds one stage's products to the sums of the listed queries, and keeps those for which some
  /// domain may still win: by Cauchy-Schwarz the rest adds at most the product of its norms.
  template <int kPairs, bool kIsFirst, bool kHasRest>
  int run_stage(int stage, const Row* rows, const std::uint32_t* pairs, int count) {
    Shorts domains[kPairs + 2][kVectors];
    unroll<(kPairs + 2) * kVectors>([&](int i) {
      domains[i / kVectors][i % kVectors] = load(rows[i / kVectors], i % kVectors);
    });
    const std::uint32_t* rests = queries_.rests[stage];
    const std::uint32_t* floors = queries_.floors;
    std::size_t kept = 0;
    for (int entry = 0; entry < count; ++entry) {
      const std::size_t query = list_[entry];
      Shorts sums[kVectors];
      unroll<kVectors>([&](int v) {
        sums[v] = kIsFirst ? domains[kPairs][v] : domains[kPairs][v] + load(sums_[entry], v);
      });
      unroll<kPairs>([&](int pair) {
        const Shorts range = broadcast(pairs[query * kPairs + pair]);
        unroll<kVectors>([&](int v) { sums[v] += multiply_bytes(range, domains[pair][v]); });
      });
      Shorts most;
      unroll<kVectors>([&](int v) {
        sums[v].store_aligned(sums_[kept].lanes + v * kShorts);
        Shorts bound = xsimd::abs(sums[v]);
        if (kHasRest) bound += broadcast(rests[query]) * domains[kPairs + 1][v];
        most = v == 0 ? bound : xsimd::max(most, bound);
      });
      list_[kept] = static_cast<std::uint8_t>(query);
      kept += xsimd::any(most > broadcast(floors[query])) ? 1 : 0;
    }
    return static_cast<int>(kept);
  }

  void screen(const Leaf& leaf, const Row& rests, int entry) {
    const int query = list_[entry];
    Screen& screen = *queries_.screens[query];
    const float before = screen.bar.needed_gain;
    const auto rest = static_cast<std::int16_t>(queries_.rests[leaves_.stages.count - 1][query]);
    const int negation = screen.bar.has_negative_scales ? -1 : 1;
    alignas(64) float bounds[kLeafLanes];
    for (int lane = 0; lane < kLeafLanes; ++lane) {
      const int sum = sums_[entry].lanes[lane];
      bounds[lane] =
          static_cast<float>((sum < 0 ? sum * negation : sum) + rest * rests.lanes[lane]);
    }
    const Floats unit(queries_.norms[query] / kProductUnit);
    const Floats margin(queries_.norms[query] * (queries_.margins[query] + leaf.rounding));
    Shortlist<kLeafLanes / kFloats> shortlist(screen.bar);
    for (int lane = 0; lane < kLeafLanes; lane += kFloats) {
      const Floats norms = Floats::load_aligned(leaf.norms + lane);
      shortlist.add(xsimd::fma(Floats::load_aligned(bounds + lane), unit, margin) * norms, norms,
                    lane);
    }
    shortlist.flush([&](std::size_t lane) {
      offer_position(*leaves_.index, queries_, query, leaf.positions[lane]);
    });
    if (screen.bar.needed_gain != before) follow_bar(*leaves_.index, queries_, query);
  }

  const Leaves& leaves_;
  Queries& queries_;
  std::uint8_t list_[kMostQueries + 8];
  Row sums_[kMostQueries];
};

}  // namespace

std::int64_t sift(const Leaves& leaves, Queries& queries) {
  Sifter sifter(leaves, queries);
  for (int query = 0; query < queries.count; ++query)
    sifter.visit_alone(queries.first_leaves[query], query);
  // The queries are neighbours, and this order leads away from them, so the bars rise early.
  const int home = queries.first_leaves[queries.count / 2 / queries.per_range * queries.per_range];
  const auto turns = static_cast<int>(std::bit_ceil(static_cast<unsigned>(leaves.count)));
  std::int64_t visits = queries.count;
  for (int turn = 0; turn < turns; ++turn) {
    if ((home ^ turn) < leaves.count) visits += sifter.visit(home ^ turn);
  }
  return visits;
}

}  // namespace pyfic::PYFIC_ISA
