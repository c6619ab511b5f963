#include "engine/searches/sieve/byte_dots.hpp"
#include "engine/searches/sieve/sift.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

constexpr int kShorts = Shorts::size;
constexpr int kVectors = kLeafLanes / kShorts;

/// A bit for each query of a group, or for each domain of a leaf.
using Bits = std::uint64_t;
static_assert(kLeafLanes == 64);

constexpr int kGroups = kMostQueries / kLeafLanes;

/// A set of queries.
struct Members {
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (std::size_t group = 0; group < kGroups; ++group) {
      for (Bits bits = groups[group]; bits != 0; bits &= bits - 1)
        visit(group * kLeafLanes + std::countr_zero(bits));
    }
  }

  Bits groups[kGroups];
};

constexpr int kLeafPanels = kLeafLanes / kPanelLanes;

/// The queries of a group that are within reach of the leaf's box.
template <int kSigns>
PYFIC_FLATTEN Bits find_near(const KeyBox& box, const Queries& queries, int group) {
  Bits distant = 0;
  unroll<kVectors>([&](int v) {
    const Shorts miss = xsimd::max(vector_of(queries.least_norms[group], v) - Shorts(box.strongest),
                                   Shorts(box.weakest) - vector_of(queries.most_norms[group], v));
    distant |= Bits{lanes_above(miss, Shorts(0))} << (v * kShorts);
  });
  if (~distant == 0) return 0;
  Shorts distances[kSigns][kVectors];
  unroll<kKeySize / 2>([&](int pair) {
    const Bytes low = as_bytes(broadcast(box.low[pair]));
    const Bytes high = as_bytes(broadcast(box.high[pair]));
    unroll<kSigns * kVectors>([&](int i) {
      const Bytes key = as_bytes(vector_of(queries.keys[group][i / kVectors][pair], i % kVectors));
      const Shorts gap = as_shorts(xsimd::min(excess(low, key) | excess(key, high), Bytes(127)));
      const Shorts squares = multiply_bytes(gap, gap);
      Shorts& distance = distances[i / kVectors][i % kVectors];
      distance = pair == 0 ? squares : xsimd::sadd(distance, squares);
    });
  });
  unroll<kVectors>([&](int v) {
    const Shorts nearest = xsimd::min(distances[0][v], distances[kSigns - 1][v]);
    distant |= Bits{lanes_above(nearest, vector_of(queries.reaches[group], v))} << (v * kShorts);
  });
  return ~distant;
}

/// Tests a whole set of queries at each stage and only then drops some, since a branch for each
/// would be unpredictable.
class Sifter {
 public:
  Sifter(const LeafArrays& leaves, Queries& queries) : leaves_(leaves), queries_(queries) {}

  void visit(int number) {
    const KeyBox& box = leaves_.boxes[number];
    Members members{};
    Bits any = 0;
    for (int group = 0; group * kLeafLanes < queries_.count; ++group) {
      members.groups[group] = leaves_.signs == 2 ? find_near<2>(box, queries_, group)
                                                 : find_near<1>(box, queries_, group);
      any |= members.groups[group];
    }
    if (any == 0) return;
    // So few pass a lone stage that it pays to run it first without storing the sums.
    if (leaves_.stage_count == 1 && !run_stage<true, true, false>(number, 0, members)) return;
    if (compare(number, members)) screen(number, members);
  }

  /// Leaves are visited in an order that the hardware cannot prefetch.
  void fetch(int leaf) const { prefetch(stages_of(leaf), sizeof(Stage)); }

  [[nodiscard]] std::int64_t compared() const { return compared_; }

 private:
  /// Keeps the members that pass every stage, and returns whether there are any.
  bool compare(int leaf, Members& members) {
    const int last = leaves_.stage_count - 1;
    if (last == 0) return run_stage<true, true>(leaf, 0, members);
    if (!run_stage<true, false>(leaf, 0, members)) return false;
    for (int stage = 1; stage < last; ++stage) {
      if (!run_stage<false, false>(leaf, stage, members)) return false;
    }
    return run_stage<false, true>(leaf, last, members);
  }

  [[nodiscard]] const Stage* stages_of(std::ptrdiff_t leaf) const {
    return leaves_.stages + leaf * leaves_.stage_count;
  }

  /// Adds one stage's products to the members' sums, and keeps those for which some domain may
  /// still win: by Cauchy-Schwarz the rest adds at most the product of its norms.
  template <bool kIsFirst, bool kIsLast, bool kKeepsSums = true>
  PYFIC_FLATTEN bool run_stage(int leaf, int number, Members& members) {
    const Stage& stage = stages_of(leaf)[number];
    if (!kIsLast) prefetch<3>(&stage + 1, sizeof(Stage));
    const auto* pairs = queries_.pairs[number];
    const std::uint32_t* rests = queries_.rests[number];
    const std::uint32_t* floors = queries_.floors[number];
    // The widest vectors come with enough registers to hold the whole stage.
    constexpr bool kIsHeld = sizeof(Shorts) == 64;
    Shorts held[kStagePairs][kVectors];
    if constexpr (kIsHeld) {
      unroll<kStagePairs * kVectors>([&](int i) {
        held[i / kVectors][i % kVectors] = vector_of(stage.pairs[i / kVectors], i % kVectors);
      });
    }
    const bool has_dots = ByteDots::is_chosen();
    ByteDots dots;
    if (has_dots) dots.load(stage);
    members.for_each([&](std::size_t member) {
      Row products;
      if (has_dots) dots.multiply(pairs[member], products);
      const Row& start = has_dots ? products : stage.bias;
      Shorts sums[kVectors];
      unroll<kVectors>([&](int v) {
        sums[v] =
            kIsFirst ? vector_of(start, v) : vector_of(start, v) + vector_of(sums_[member], v);
      });
      unroll<kStagePairs>([&](int pair) {
        if (has_dots) return;
        const Shorts range = broadcast(pairs[member][pair]);
        unroll<kVectors>([&](int v) {
          const Shorts domains = kIsHeld ? held[pair][v] : vector_of(stage.pairs[pair], v);
          sums[v] = in_order(sums[v] + multiply_bytes(range, domains));
        });
      });
      Shorts most;
      unroll<kVectors>([&](int v) {
        const Shorts sum = kIsLast ? multiply_high(sums[v], vector_of(stage.rest, v)) : sums[v];
        if (kKeepsSums) set_vector(sums_[member], v, sum);
        Shorts bound = xsimd::abs(sum);
        if (!kIsLast) bound += broadcast(rests[member]) * vector_of(stage.rest, v);
        most = v == 0 ? bound : xsimd::max(most, bound);
      });
      hits_[member] = any_above(most, broadcast(floors[member]));
    });
    Bits any = 0;
    for (int group = 0; group < kGroups; ++group) {
      if (members.groups[group] == 0) continue;
      using Hits = xsimd::batch<std::uint32_t>;
      Bits missed = 0;
      unroll<kLeafLanes / Hits::size>([&](int v) {
        const Hits hits = Hits::load_aligned(hits_ + group * kLeafLanes + v * Hits::size);
        missed |= Bits{(hits == Hits(0)).mask()} << (v * Hits::size);
      });
      compared_ += std::popcount(members.groups[group]);
      any |= members.groups[group] &= ~missed;
    }
    return any != 0;
  }

  /// Sorts the lanes that passed the last stage by their panels, and offers them.
  PYFIC_FLATTEN void screen(int leaf, const Members& members) {
    const std::uint32_t* floors = queries_.floors[leaves_.stage_count - 1];
    Comparison comparisons[kLeafPanels][kMostQueries];
    int counts[kLeafPanels] = {};
    members.for_each([&](std::size_t query) {
      const Shorts floor = broadcast(floors[query]);
      Bits passed = 0;
      unroll<kVectors>([&](int v) {
        passed |= Bits{lanes_above(xsimd::abs(vector_of(sums_[query], v)), floor)} << (v * kShorts);
      });
      unroll<kLeafPanels>([&](int panel) {
        const auto lanes = static_cast<std::uint16_t>(passed >> (panel * kPanelLanes));
        comparisons[panel][counts[panel]] = {static_cast<std::uint16_t>(query), lanes};
        counts[panel] += lanes != 0 ? 1 : 0;
      });
    });
    for (int panel = 0; panel < kLeafPanels; ++panel) {
      if (counts[panel] > 0)
        offer_survivors(*leaves_.index, queries_, leaf, panel, comparisons[panel], counts[panel]);
    }
  }

  const LeafArrays& leaves_;
  Queries& queries_;
  Row sums_[kMostQueries];
  alignas(64) std::uint32_t hits_[kMostQueries] = {};
  std::int64_t compared_ = 0;
};

}  // namespace

std::int64_t sift(const LeafArrays& leaves, Queries& queries) {
  Sifter sifter(leaves, queries);
  // The queries are neighbours, and this order leads away from them, so the cutoffs rise early.
  const int home = queries.home;
  const auto turns = static_cast<int>(std::bit_ceil(static_cast<unsigned>(leaves.count)));
  for (int turn = 0; turn < turns; ++turn) {
    if ((home ^ (turn + 1)) < leaves.count) sifter.fetch(home ^ (turn + 1));
    if ((home ^ turn) < leaves.count) sifter.visit(home ^ turn);
  }
  return sifter.compared();
}

}  // namespace pyfic::PYFIC_ISA
