#pragma once

#include "base/standard.hpp"
#include "pyfic/fit.hpp"

namespace pyfic {

/// Throws std::invalid_argument unless a FractalCode may have this pool.
void check_code_pool(const Pool& pool);

/// Throws std::invalid_argument unless halving the largest squares leads to the smallest.
void check_square_sizes(const Quadtree& quadtree);

}  // namespace pyfic
