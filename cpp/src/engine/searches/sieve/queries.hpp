#pragma once

#include "engine/panel/scanner.hpp"
#include "engine/searches/sieve/index.hpp"
#include "engine/searches/sieve/sift.hpp"

namespace pyfic {

/// Sets `queries` to the batch's probes, which must fit, loads them into the scanner, and gives
/// each a first cutoff.
void make_queries(const SieveIndex& index, Describer& describer, const RangeBatch& batch,
                  Scanner& scanner, Queries& queries);

}  // namespace pyfic
