#pragma once

#include "base/dispatch.hpp"
#include "pyfic/image.hpp"

namespace pyfic::patches {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr double kLeastDouble = std::numeric_limits<double>::min();
inline constexpr double kGreatestDouble = std::numeric_limits<double>::max();

/// A candidate, by its offset from the centre of the patch's window.
struct Hit {
  double distance;
  int dy;
  int dx;
};

// Kernels use these too, so each unit has its own copy; see dispatch.hpp.

static inline std::int64_t squared_length(std::int64_t dy, std::int64_t dx) {
  return dy * dy + dx * dx;
}

/// The offset of least magnitude among `count` from `first` on.
static inline int nearest_to_zero(int first, int count) {
  return first > 0 ? first : (first + count <= 0 ? first + count - 1 : 0);
}

static inline std::int64_t least_squared_length(const Rect& offsets) {
  return squared_length(nearest_to_zero(offsets.y, offsets.height),
                        nearest_to_zero(offsets.x, offsets.width));
}

/// The order of results.
static inline bool precedes(const Hit& a, const Hit& b) {
  if (a.distance != b.distance) return a.distance < b.distance;
  const std::int64_t excess = squared_length(a.dy, a.dx) - squared_length(b.dy, b.dx);
  if (excess != 0) return excess < 0;
  return a.dy != b.dy ? a.dy < b.dy : a.dx < b.dx;
}

/// A patch's k nearest candidates as last sorted, followed by those added since. Sorting newcomers
/// in bulk avoids an unpredictable branch for each.
struct Shortlist {
  /// A newcomer must precede this, the k-th at the last ranking.
  Hit last;
  Hit* entries;
  int count;
  /// This many of the first entries are in order.
  int ranked;
  int k;
  int capacity;
};

/// Up to this k, a list is kept in order. Above it, the order waits for finish().
inline constexpr int kMostKeptInOrder = 64;

/// `distances` must have room for this many after a block's own.
inline constexpr int kBlockSlack = 32;

/// Offers a block of candidates, whose distances are in raster order of their `offsets`.
PYFIC_KERNEL(void offer_block(double* distances, const Rect& offsets, Shortlist& list))

inline constexpr std::int32_t kNoRank = std::numeric_limits<std::int32_t>::max();

/// The order in which a window's offsets win ties. With its rank in the last bits of an integer
/// distance, one comparison orders two candidates.
struct TieOrder {
  /// The rank of each of the window's `count` offsets, padded to whole vectors. kNoRank marks no
  /// candidate.
  const std::int32_t* ranks;
  int count;
  int bits;
  const Hit* by_rank;
  /// Room for `count` numbers, and then kBlockSlack that are kNoRank.
  std::int32_t* keys;
};

/// Fills an empty list, which is kept in order, from all of its window's sums, ready for finish().
/// Returns false, and leaves it empty, if they are too few or too large.
PYFIC_KERNEL(bool rank_window(const std::int32_t* sums, const TieOrder& ties, Shortlist& list))

/// Drops all but the k nearest and brings `last` up to date.
PYFIC_KERNEL(void trim(Shortlist& list))

/// trim(), for a k above kMostKeptInOrder.
void trim_unordered(Shortlist& list);

/// Offers one candidate, which must be new to the list. Returns false if it is too far.
bool offer(const Hit& hit, Shortlist& list);

/// The k nearest, in order.
std::span<const Hit> finish(Shortlist& list);

/// The storage of many lists.
class Shortlists {
 public:
  /// Makes `count` empty lists.
  Shortlist* reset(std::size_t count, int k);

 private:
  std::vector<Shortlist> lists_;
  /// Left uninitialized, as much of it is never touched.
  std::unique_ptr<Hit[]> entries_;
  std::size_t entry_count_ = 0;
};

}  // namespace pyfic::patches
