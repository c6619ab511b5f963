#pragma once

#include <functional>

#include "base/parallel.hpp"

namespace pyfic {

/// Runs task(row * columns + column, worker) for every cell, each after those above and to its
/// left.
void for_each_in_wavefront(int rows, int columns, const Execution& execution,
                           const std::function<void(int, int)>& task);

}  // namespace pyfic
