#pragma once

#include "engine/panel/scanner.hpp"
#include "engine/searches/sieve/index.hpp"
#include "engine/searches/sieve/sift.hpp"

namespace pyfic {

/// For each of a job's ranges, the leaf that it resembles, and which of its queries does so.
struct Homes {
  std::vector<int> leaves;
  std::vector<int> turns;
};

/// Sets `queries` to the batch's probes, which must fit, and loads them into the scanner.
void make_queries(const SieveIndex& index, Describer& describer, const RangeBatch& batch,
                  Scanner& scanner, Queries& queries);

/// Offers each of the batch's `ranges` its own leaf, to set a first cutoff.
void offer_own_leaves(const SieveIndex& index, Queries& queries, const Homes& homes,
                      std::span<const std::size_t> ranges);

}  // namespace pyfic
