#pragma once

#include <span>

#include "engine/searches/sieve/index.hpp"
#include "engine/searches/sieve/sift.hpp"

namespace pyfic {

/// Sets `queries` to the ranges of `screens` under each of `isometries`; they must fit.
void make_queries(const SieveIndex& index, Describer& describer, std::span<Screen> screens,
                  Isometries isometries, Queries& queries);

}  // namespace pyfic
