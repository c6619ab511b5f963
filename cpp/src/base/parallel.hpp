#pragma once

// Threads, progress and cancelling. Threads live for one call, so forking a process is safe.

#include "base/standard.hpp"
#include "pyfic/execution.hpp"

namespace pyfic {

class Team;

/// One of the threads of parallel_for.
class Worker {
 public:
  /// The thread's number, below worker_count(). The calling thread is 0.
  [[nodiscard]] int index() const { return index_; }

  /// Reports progress, and throws if the work has been cancelled. A task that may take long calls
  /// this every few milliseconds, with the share of itself that is done if it knows.
  void poll(double share = 0);

 private:
  friend Team;
  Worker(Team& team, int index) : team_(team), index_(index) {}

  Team& team_;
  int index_;
  /// How much of the current task's progress has been reported.
  std::int64_t reported_ = 0;
};

/// How many workers parallel_for uses for `count` tasks.
int worker_count(std::size_t count, const Execution& execution);

/// Runs task(index, worker) for every index below `count`, starting them in order. The first
/// exception, from a task or from the progress callback, stops the rest and is rethrown.
void parallel_for(std::size_t count, const Execution& execution,
                  const std::function<void(std::size_t, Worker&)>& task);

/// Runs run(first, last, worker) over the indices below `count`, `batch` of them to a task.
template <class Run>
void parallel_runs(std::size_t count, std::size_t batch, const Execution& execution,
                   const Run& run) {
  parallel_for((count + batch - 1) / batch, execution, [&](std::size_t task, Worker& worker) {
    run(task * batch, std::min(count, (task + 1) * batch), worker);
  });
}

/// The same with item(index) for each.
template <class Item>
void parallel_in_batches(std::size_t count, std::size_t batch, const Execution& execution,
                         const Item& item) {
  parallel_runs(count, batch, execution, [&](std::size_t first, std::size_t last, Worker&) {
    for (std::size_t index = first; index < last; ++index) item(index);
  });
}

/// The same with item(index, state, worker), where each thread has a State(arguments...).
template <class State, class Item, class... Arguments>
void parallel_with(std::size_t count, std::size_t batch, const Execution& execution,
                   const Item& item, const Arguments&... arguments) {
  std::vector<std::unique_ptr<State>> states(worker_count(count, execution));
  parallel_runs(count, batch, execution, [&](std::size_t first, std::size_t last, Worker& worker) {
    std::unique_ptr<State>& state = states[worker.index()];
    if (!state) state = std::make_unique<State>(arguments...);
    for (std::size_t index = first; index < last; ++index) item(index, *state, worker);
  });
}

/// parallel_for for tasks that are parallel themselves. At most `in_hand` run at once, and each is
/// given an execution with its share of the threads, through which cancelling reaches it.
void parallel_nested(std::size_t count, int in_hand, const Execution& execution,
                     const std::function<void(std::size_t, const Execution&)>& task);

inline double share_of(std::size_t part, std::size_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

/// Reports progress, and so allows cancelling, in a serial loop.
inline void report_progress(const Execution& execution, std::size_t done, std::size_t total) {
  if (execution.progress) execution.progress(share_of(done, total));
}

/// Part `index` of `count` equal parts of the work.
Execution nth_stage(const Execution& execution, std::size_t index, std::size_t count);

/// report_progress() for a loop of `total` cheap steps.
class Ticker {
 public:
  Ticker(const Execution& execution, std::int64_t total) : execution_(execution), total_(total) {}

  void tick() {
    if (++done_ % kInterval == 0) report_progress(execution_, done_, total_);
  }

 private:
  static constexpr std::int64_t kInterval = 1024;
  const Execution& execution_;
  std::int64_t total_;
  std::int64_t done_ = 0;
};

/// Runs task(row * columns + column, worker's index) for every cell, each after those above and to
/// its left.
void for_each_in_wavefront(int rows, int columns, const Execution& execution,
                           const std::function<void(int, int)>& task);

}  // namespace pyfic
