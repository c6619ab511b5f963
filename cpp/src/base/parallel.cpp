#include "base/parallel.hpp"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>

namespace pyfic {

/// What the workers of one parallel_for share.
class Team {
 public:
  using Task = std::function<void(std::size_t, Worker&)>;
  /// Progress is counted in this many parts of a task.
  static constexpr double kParts = 1024;

  Team(std::size_t count, const Execution& execution, const Task& task)
      : count_(count), execution_(execution), task_(task) {}

  void run() {
    const int workers = worker_count(count_, execution_);
    std::vector<std::thread> helpers;
    helpers.reserve(workers - 1);
    for (int index = 1; index < workers; ++index) {
      try {
        helpers.emplace_back([this, index] { help(index); });
      } catch (const std::system_error&) {
        break;  // The system has no more threads to give; those we have do the work.
      }
    }
    guarded([&] {
      work(0);
      await(helpers.size());
    });
    for (std::thread& helper : helpers) helper.join();
    if (failure_) std::rethrow_exception(failure_);
  }

  void poll(int worker, std::int64_t new_parts) {
    if (has_failed_) throw Cancelled();
    if (!execution_.progress) return;
    const auto parts = static_cast<double>(parts_done_ += new_parts);
    if (worker == 0) execution_.progress(parts / kParts / static_cast<double>(count_));
  }

 private:
  /// Unwinds the other workers. The caller sees the exception that stopped the first.
  struct Cancelled : std::exception {};

  void work(int index) {
    for (std::size_t number = next_++; number < count_; number = next_++) {
      Worker worker(*this, index);
      task_(number, worker);
      worker.poll(1);
    }
  }

  void help(int index) {
    guarded([&] { work(index); });
    const std::scoped_lock lock(mutex_);
    ++helpers_done_;
    helper_done_.notify_one();
  }

  /// Only the calling thread may report progress, so it goes on doing so once it has no tasks.
  void await(std::size_t helpers) {
    const auto are_done = [&] {
      std::unique_lock lock(mutex_);
      return helper_done_.wait_for(lock, std::chrono::milliseconds(20),
                                   [&] { return helpers_done_ == helpers; });
    };
    while (helpers > 0 && execution_.progress && !are_done()) poll(0, 0);
  }

  template <class Body>
  void guarded(const Body& body) {
    try {
      body();
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
      has_failed_ = true;
    }
  }

  std::size_t count_;
  const Execution& execution_;
  const Task& task_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<std::int64_t> parts_done_ = 0;
  std::atomic<bool> has_failed_ = false;
  std::mutex mutex_;
  std::condition_variable helper_done_;
  std::size_t helpers_done_ = 0;
  std::exception_ptr failure_;
};

void Worker::poll(double share) {
  const std::int64_t before = reported_;
  reported_ = std::max(before, static_cast<std::int64_t>(share * Team::kParts));
  team_.poll(index_, reported_ - before);
}

Execution Execution::stage(double from, double to) const {
  if (!progress) return {threads, nullptr};
  return {threads, [this, from, to](double done) { progress(from + (to - from) * done); }};
}

Execution nth_stage(const Execution& execution, std::size_t index, std::size_t count) {
  return execution.stage(share_of(index, count), share_of(index + 1, count));
}

int worker_count(std::size_t count, const Execution& execution) {
  const auto threads = static_cast<std::size_t>(std::max(execution.threads, 1));
  return static_cast<int>(std::clamp<std::size_t>(count, 1, threads));
}

void parallel_for(std::size_t count, const Execution& execution, const Team::Task& task) {
  Team(count, execution, task).run();
}

void parallel_nested(std::size_t count, int in_hand, const Execution& execution,
                     const std::function<void(std::size_t, const Execution&)>& task) {
  in_hand = std::min(worker_count(count, execution), in_hand);
  parallel_for(count, {in_hand, execution.stage(0, 1).progress},
               [&](std::size_t index, Worker& worker) {
                 task(index, {(execution.threads + worker.index()) / in_hand,
                              [&](double share) { worker.poll(share); }});
               });
}

void for_each_in_wavefront(int rows, int columns, const Execution& execution,
                           const std::function<void(int, int)>& task) {
  std::mutex mutex;
  std::condition_variable changed;
  std::vector<int> finished(rows);
  std::vector<int> ready{0};

  // The cell on the earliest diagonal holds up the most others.
  const auto diagonal = [columns](int cell) { return cell / columns + cell % columns; };
  const auto take_cell = [&](std::size_t, Worker& worker) {
    std::unique_lock lock(mutex);
    // A task that fails readies nothing, so those who wait must poll.
    while (!changed.wait_for(lock, std::chrono::milliseconds(20), [&] { return !ready.empty(); })) {
      lock.unlock();
      worker.poll();
      lock.lock();
    }
    const auto next = std::ranges::min_element(ready, {}, diagonal);
    const int cell = *next;
    ready.erase(next);
    lock.unlock();
    task(cell, worker.index());
    lock.lock();
    const int row = cell / columns;
    const int done = ++finished[row];
    if (done < columns && (row == 0 || finished[row - 1] > done)) ready.push_back(cell + 1);
    if (row + 1 < rows && finished[row + 1] == done - 1) ready.push_back(cell + columns);
    changed.notify_all();
  };
  parallel_for(static_cast<std::size_t>(rows) * columns, execution, take_cell);
}

}  // namespace pyfic
