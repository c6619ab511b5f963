#pragma once

#include "pyfic/code.hpp"

namespace pyfic {

/// Throws std::invalid_argument unless a FractalCode may have this pool.
void check_code_pool(const Pool& pool);

}  // namespace pyfic
