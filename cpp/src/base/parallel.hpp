#pragma once

#include <cstddef>
#include <functional>

#include "pyfic/execution.hpp"

namespace pyfic {

/// How many workers parallel_for uses for `count` tasks.
int worker_count(std::size_t count, const Execution& execution);

/// Runs task(index, worker) for every index below `count`, starting them in order; the calling
/// thread is worker 0. The first exception stops the rest and is rethrown. Progress and
/// cancellation happen between tasks, so keep each well under a second.
///
/// Threads live for one call only, so a forked child inherits no dead pool.
void parallel_for(std::size_t count, const Execution& execution,
                  const std::function<void(std::size_t, int)>& task);

}  // namespace pyfic
