#pragma once

#include "enlarge/raster.hpp"
#include "pyfic/execution.hpp"

namespace pyfic::enlarging {

/// As doubled(), with the detail that the plane's own likenesses of twice the size suggest.
Raster double_by_likeness(const Raster& plane, const Execution& execution);

}  // namespace pyfic::enlarging
