#pragma once

// The sieve's inner loop. For each leaf of 64 domains, it first skips the queries that are too far
// from the leaf's bounding box. It multiplies the others with the leaf's cosine coefficients, 16
// bytes to a stage, and drops a query once no domain could reach its cutoff even if all the later
// coefficients matched perfectly. What survives every stage is compared in full.

#include "engine/panel/panel.hpp"
#include "engine/searches/sieve/layout.hpp"

namespace pyfic {

class Scanner;
struct RangeBatch;
struct SieveIndex;

/// A query is a range under one isometry. This many are sifted together, so that each leaf is read
/// once for all of them.
inline constexpr int kMostQueries = 1024;

/// A batch of queries, laid out for the kernel. Each 32-bit word holds one 16-bit value twice, so
/// that broadcasting it fills a vector of 16-bit lanes.
struct Queries {
  int count;
  /// Each query's key, two bytes to a lane: first as it is, then for the negated range.
  Row keys[kMostQueries / kLeafLanes][2][kKeySize / 2];
  /// A leaf whose box is further than this squared distance from the key holds no winner.
  Row reaches[kMostQueries / kLeafLanes];
  /// A leaf holds no winner if its domains' norms are all below least_norms or all above
  /// most_norms, since no scale could then bring one to the range's contrast. KeyBox gives the
  /// encoding.
  Row least_norms[kMostQueries / kLeafLanes];
  Row most_norms[kMostQueries / kLeafLanes];
  /// Each query's coefficients as bytes, in pairs, stage by stage.
  alignas(64) std::uint32_t pairs[kMostStages][kMostQueries][kStagePairs];
  /// The norm of the coefficients after each stage, rounded up.
  std::uint32_t rests[kMostStages][kMostQueries];
  /// What a winner must exceed after each stage. Before the last, the value tested is the product
  /// of bytes so far plus the product of the two `rests`; after the last, the normalized product.
  std::uint32_t floors[kMostStages][kMostQueries];
  /// The length of the rounded unit vector.
  float lengths[kMostQueries];
  Roundings roundings[kMostQueries];
  /// The leaf that the middle range's key falls in. The search starts there.
  int home;
  /// Query i is the batch's probe i.
  const RangeBatch* batch;
  Scanner* scanner;
  /// The most by which floats can have lowered a correlation.
  float float_error;
};

/// Compares the survivors in one of a leaf's panels in full, offers those that could win, and
/// updates the queries whose cutoffs rose.
void offer_survivors(const SieveIndex& index, Queries& queries, int leaf, int panel,
                     Comparison* comparisons, int count);

/// A SieveIndex as plain pointers, which is all that a kernel may read.
struct LeafArrays {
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
PYFIC_KERNEL(std::int64_t sift(const LeafArrays& leaves, Queries& queries))

}  // namespace pyfic
