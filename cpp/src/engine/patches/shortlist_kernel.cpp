#include "engine/patches/formulas.hpp"
#include "engine/patches/shortlist.hpp"

namespace pyfic::patches::PYFIC_ISA {
namespace {

/// The most entries of a list that is kept in order, or minima of a block, in whole runs.
constexpr int kMostRanked = 2 * kMostKeptInOrder + 32;
constexpr int kRun = 32;

/// For each key, how many are below it. Both arrays are padded to whole runs.
template <class Number>
PYFIC_FLATTEN void count_below(const Number* keys, int count, Number* ranks) {
  using Batch = xsimd::batch<Number>;
  constexpr int kLanes = Batch::size;
  constexpr int kVectors = kRun / kLanes < 4 ? kRun / kLanes : 4;
  for (int first = 0; first < count; first += kVectors * kLanes) {
    Batch own[kVectors];
    Batch below[kVectors];
    unroll<kVectors>([&](int v) {
      own[v] = Batch::load_aligned(keys + first + v * kLanes);
      below[v] = Batch(0);
    });
    for (int i = 0; i < count; ++i) {
      const Batch other(keys[i]);
      unroll<kVectors>([&](int v) { below[v] = count_if(other < own[v], below[v]); });
    }
    unroll<kVectors>([&](int v) { below[v].store_aligned(ranks + first + v * kLanes); });
  }
}

/// A number that differs for each index and nearly always orders neighbours as precedes() does.
double key_of(const Hit& hit, int index) {
  const std::int64_t length = squared_length(hit.dy, hit.dx);
  const std::uint64_t distance = std::bit_cast<std::uint64_t>(hit.distance) >> 33;
  const std::uint64_t tie =
      length < 8192 ? length << 9 | (hit.dy + 128) << 1 | (hit.dx > 0 ? 1 : 0) : (1 << 22) - 1;
  // The top bit set here keeps the number normal.
  return std::bit_cast<double>(std::uint64_t{1} << 61 | distance << 30 | tie << 8 | index);
}

void sort_by_keys(Hit* entries, int count) {
  alignas(64) double keys[kMostRanked];
  alignas(64) double ranks[kMostRanked];
  Hit unsorted[kMostRanked];
  unroll<kRun / kDoubles>(
      [&](int v) { Doubles(0).store_aligned(keys + (count - 1) / kRun * kRun + v * kDoubles); });
  for (int i = 0; i < count; ++i) {
    unsorted[i] = entries[i];
    keys[i] = key_of(entries[i], i);
  }
  count_below(keys, count, ranks);
  for (int i = 0; i < count; ++i) entries[static_cast<int>(ranks[i])] = unsorted[i];
}

/// An upper bound on a block's k-th least distance: the k-th least of the minima of about 2k
/// groups. The groups are interleaved with a skew, so that a cluster of near candidates falls in
/// many.
template <class Number>
PYFIC_FLATTEN Number bound_of_kth(const Number* distances, int count, int k) {
  using Batch = xsimd::batch<Number>;
  constexpr int kLanes = Batch::size;
  constexpr int kVectors = kRun / kLanes;
  constexpr Number kMost = std::numeric_limits<Number>::max();
  const int groups = (2 * k + kRun - 1) / kRun * kRun;
  alignas(64) Number minima[kMostRanked];
  alignas(64) Number ranks[kMostRanked];
  int group = 0;
  do {
    Batch least[kVectors];
    unroll<kVectors>([&](int v) { least[v] = Batch(kMost); });
    for (int first = group; first < count; first += groups + 5) {
      unroll<kVectors>([&](int v) {
        least[v] = xsimd::min(least[v], Batch::load_unaligned(distances + first + v * kLanes));
      });
    }
    if (k == 1) {
      unroll<kVectors>([&](int v) { least[0] = xsimd::min(least[0], least[v]); });
      return xsimd::reduce_min(least[0]);
    }
    unroll<kVectors>([&](int v) { least[v].store_aligned(minima + group + v * kLanes); });
  } while ((group += kRun) < groups);
  count_below(minima, groups, ranks);
  Batch bound(0);
  for (int i = 0; i < groups; i += kLanes) {
    const auto is_kept = Batch::load_aligned(ranks + i) < Batch(k);
    bound = xsimd::max(bound, xsimd::select(is_kept, Batch::load_aligned(minima + i), bound));
  }
  return xsimd::reduce_max(bound);
}

/// The double just above a distance.
double just_above(double distance) {
  return distance == 0 ? kLeastDouble
                       : std::bit_cast<double>(std::bit_cast<std::uint64_t>(distance) + 1);
}

/// A bit for each of up to 64 distances that is below `ceiling`.
template <class Number>
PYFIC_INLINE std::uint64_t below(const Number* distances, int count, Number ceiling) {
  using Batch = xsimd::batch<Number>;
  constexpr int kLanes = Batch::size;
  std::uint64_t hits = 0;
  const auto test = [&](int x) {
    hits |= (Batch::load_unaligned(distances + x) < Batch(ceiling)).mask() << x;
  };
  if (count >= 64) {
    unroll<64 / kLanes>([&](int v) { test(v * kLanes); });
    return hits;
  }
  for (int x = 0; x < count; x += kLanes) test(x);
  return hits & ((std::uint64_t{1} << count) - 1);
}

/// Copies those of up to 64 keys, in whole vectors, that are below `ceiling`, and counts them.
PYFIC_INLINE int copy_below(const std::int32_t* keys, int count, std::int32_t ceiling,
                            std::int32_t* copies) {
  int copied = 0;
#if XSIMD_WITH_AVX512F
  for (int i = 0; i < count && i < 64; i += Ints::size) {
    const Ints some = Ints::load_aligned(keys + i);
    const __mmask16 hits = some < Ints(ceiling);
    _mm512_storeu_si512(copies + copied, _mm512_maskz_compress_epi32(hits, some));
    copied += std::popcount(unsigned{hits});
  }
#else
  for (std::uint64_t hits = below(keys, count, ceiling); hits != 0; hits &= hits - 1)
    copies[copied++] = keys[std::countr_zero(hits)];
#endif
  return copied;
}

/// Lowers a ceiling to what the list's last allows, for offsets of at least a squared `length`.
double lowered(double ceiling, const Hit& last, std::int64_t length) {
  if (last.distance >= ceiling) return ceiling;
  return length <= squared_length(last.dy, last.dx) ? just_above(last.distance) : last.distance;
}

/// Adds all of a block's candidates below `ceiling`, or none if the list lacks the room.
PYFIC_FLATTEN bool add_at_once(const double* distances, const Rect offsets, double ceiling,
                               Shortlist& list) {
  const int count = offsets.height * offsets.width;
  const double per_width = 1.0 / offsets.width;
  Hit* next = list.entries + list.count;
  const Hit* end = list.entries + list.capacity - 1;
  for (int first = 0; first < count; first += 64) {
    std::uint64_t hits = below(distances + first, count - first, ceiling);
    for (; hits != 0; hits &= hits - 1) {
      if (next == end) return false;
      const int i = first + std::countr_zero(hits);
      const auto row = static_cast<int>((i + 0.5) * per_width);
      *next++ = {distances[i], offsets.y + row, offsets.x + i - row * offsets.width};
    }
  }
  list.count = static_cast<int>(next - list.entries);
  return true;
}

/// Offers a row's candidates one by one, but for those that can only tie and are too far to win.
void offer_row(const double* distances, int dy, const Rect& offsets, double ceiling,
               Shortlist& list) {
  const Hit& last = list.last;
  const std::int64_t length = squared_length(dy, nearest_to_zero(offsets.x, offsets.width));
  for (int first = 0; first < offsets.width; first += 64) {
    const int count = offsets.width - first;
    std::uint64_t hits = below(distances + first, count, lowered(ceiling, last, length));
    for (; hits != 0; hits &= hits - 1) {
      const int x = first + std::countr_zero(hits);
      const Hit hit{distances[x], dy, offsets.x + x};
      if (!precedes(hit, last)) continue;
      list.entries[list.count] = hit;
      if (++list.count == list.capacity) trim(list);
    }
  }
}

/// Rows go from the centre outwards, where the winners of ties are.
void offer_by_rows(const double* distances, const Rect& offsets, double ceiling, Shortlist& list) {
  const int centre = nearest_to_zero(offsets.y, offsets.height) - offsets.y;
  const auto offer_at = [&](int row) {
    offer_row(distances + row * offsets.width, offsets.y + row, offsets, ceiling, list);
  };
  for (int up = centre - 1, down = centre; up >= 0 || down < offsets.height; --up, ++down) {
    if (down < offsets.height) offer_at(down);
    if (up >= 0) offer_at(up);
  }
}

}  // namespace

PYFIC_NOINLINE void trim(Shortlist& list) {
  if (list.k > kMostKeptInOrder) return trim_unordered(list);
  Hit* entries = list.entries;
  const int count = list.count;
  int first = list.ranked;
  if (count - first > 3) {
    sort_by_keys(entries, count);
    first = 1;
  }
  for (int i = first; i < count; ++i) {
    if (i == 0 || !precedes(entries[i], entries[i - 1])) continue;
    const Hit hit = entries[i];
    int place = i;
    for (; place > 0 && precedes(hit, entries[place - 1]); --place)
      entries[place] = entries[place - 1];
    entries[place] = hit;
  }
  list.count = list.ranked = count < list.k ? count : list.k;
  if (count >= list.k) list.last = entries[list.k - 1];
}

PYFIC_FLATTEN bool rank_window(const std::int32_t* sums, const TieOrder& order, Shortlist& list) {
  const TieOrder ties = order;
  const int k = list.k;
  for (int i = 0; i < ties.count; i += Ints::size)
    ranked_keys(Ints::load_aligned(sums + i), ties, i).store_aligned(ties.keys + i);
  const std::int32_t bound = bound_of_kth(ties.keys, ties.count, k);
  if (hit_of(bound, ties).distance == kInfinity) return false;

  alignas(64) std::int32_t keys[kMostRanked + 64 + kRun];
  alignas(64) std::int32_t ranks[kMostRanked];
  int count = 0;
  for (int first = 0; first < ties.count; first += 64) {
    count += copy_below(ties.keys + first, ties.count - first, bound + 1, keys + count);
    if (count > kMostRanked) return false;
  }
  for (int i = 0; i < kRun; i += Ints::size) Ints(0).store_unaligned(keys + count + i);
  count_below(keys, count, ranks);
  std::int32_t sorted[kMostRanked];
  for (int i = 0; i < count; ++i) sorted[ranks[i]] = keys[i];
  for (int i = 0; i < k; ++i) list.entries[i] = hit_of(sorted[i], ties);
  list.count = list.ranked = k;
  return true;
}

PYFIC_NOINLINE void offer_block(double* distances, const Rect& offsets, Shortlist& list) {
  const int count = offsets.height * offsets.width;
  const bool is_kept_in_order = list.k <= kMostKeptInOrder;
  double ceiling = kInfinity;
  if (is_kept_in_order && (list.count < list.k || list.k == 1)) {
    for (int i = 0; i < 32; i += kDoubles)
      Doubles(kInfinity).store_unaligned(distances + count + i);
    ceiling = just_above(bound_of_kth(distances, count, list.k));
  }
  ceiling = lowered(ceiling, list.last, least_squared_length(offsets));
  if (!add_at_once(distances, offsets, ceiling, list))
    offer_by_rows(distances, offsets, ceiling, list);
  if (is_kept_in_order || list.last.distance == kInfinity) trim(list);
}

}  // namespace pyfic::patches::PYFIC_ISA
