#pragma once

#include <cstddef>
#include <functional>

#include "pyfic/execution.hpp"

namespace pyfic::codec {

/// Runs task(index, execution) for each of `count` tiles. A few are in hand at once, which bounds
/// memory, and they share the threads. Cancelling reaches every tile through its execution.
void for_each_tile(std::size_t count, const Execution& execution,
                   const std::function<void(std::size_t, const Execution&)>& task);

}  // namespace pyfic::codec
