#pragma once

#include "engine/job.hpp"

namespace pyfic {

/// Whether a pool's windows are so small that scanning them costs a range of this shape less than
/// any index or transform would.
bool has_small_windows(const Pool& pool, Shape shape);

/// An exact search of each range's own window. The ranges are whole, of one shape, and have small
/// windows.
void search_nearby(Job& job, const Execution& execution);

}  // namespace pyfic
