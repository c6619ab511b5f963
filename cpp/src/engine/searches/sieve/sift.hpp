#pragma once

#include <cstdint>

#include "base/dispatch.hpp"
#include "engine/panel/panel.hpp"
#include "engine/searches/sieve/layout.hpp"

namespace pyfic {

class Scanner;
struct RangeBatch;
struct SieveIndex;

/// A query is a range under one isometry. This many are sifted together, so that each leaf is read
/// once for all of them.
inline constexpr int kMostQueries = 512;

/// Queries as the kernel reads them. A word holds its 16 bits twice, ready to be broadcast.
struct Queries {
  int count;
  /// The keys, a pair of bytes in each lane, as they are and with the unit vector negated.
  Row keys[kMostQueries / kLeafLanes][2][kKeySize / 2];
  /// A leaf whose box is further than this squared distance from the key holds no winner.
  Row reaches[kMostQueries / kLeafLanes];
  /// Nor does one whose norms are all below the first or above the second. See KeyBox.
  Row least_norms[kMostQueries / kLeafLanes];
  Row most_norms[kMostQueries / kLeafLanes];
  alignas(64) std::uint32_t pairs[kMostStages][kMostQueries][kStagePairs];
  /// The norm of the coefficients after each stage, rounded up.
  std::uint32_t rests[kMostStages][kMostQueries];
  /// After each stage, a winner's product of bytes is above this once that of the rests has been
  /// added; after the last, once it has been normalized.
  std::uint32_t floors[kMostStages][kMostQueries];
  /// The length of the rounded unit vector.
  float lengths[kMostQueries];
  Roundings roundings[kMostQueries];
  /// A leaf that is like the queries.
  int home;
  /// They are numbered like its probes.
  const RangeBatch* batch;
  Scanner* scanner;
  /// The most by which floats can have lowered a correlation.
  float float_error;
};

/// Offers the domains of one of a leaf's panels that are asked about and could win, and brings the
/// queries up to date with their bars.
void offer_survivors(const SieveIndex& index, Queries& queries, int leaf, int panel, Ask* asks,
                     int count);

/// The index's arrays.
struct Leaves {
  const SieveIndex* index;
  const KeyBox* boxes;
  const Stage* stages;
  int count;
  int stage_count;
  /// 2 if the vectors' signs are folded, so that a query is also compared with their opposites.
  int signs;
};

// Offers each query every domain that could win, and returns how often it compared a query with
// a leaf's stage.
PYFIC_KERNEL(std::int64_t sift(const Leaves& leaves, Queries& queries))

}  // namespace pyfic
