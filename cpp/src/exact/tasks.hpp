#pragma once

#include <cstddef>
#include <functional>

#include "pyfic/execution.hpp"

namespace pyfic {

/// One of the threads of for_each_task.
struct Worker {
  /// Below worker_count().
  int index = 0;
  /// Reports progress, and throws if the work has been cancelled.
  std::function<void()> poll;
};

/// parallel_for for tasks of unbounded length, which call Worker::poll every few milliseconds.
void for_each_task(std::size_t count, const Execution& execution,
                   const std::function<void(std::size_t, const Worker&)>& task);

}  // namespace pyfic
