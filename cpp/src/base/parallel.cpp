#include "base/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace pyfic {

Execution Execution::stage(double from, double to) const {
  if (!progress) return {threads, nullptr};
  return {threads, [this, from, to](double done) { progress(from + (to - from) * done); }};
}

int worker_count(std::size_t count, const Execution& execution) {
  const auto threads = static_cast<std::size_t>(std::max(execution.threads, 1));
  return static_cast<int>(std::clamp<std::size_t>(count, 1, threads));
}

void parallel_for(std::size_t count, const Execution& execution,
                  const std::function<void(std::size_t, int)>& task) {
  std::atomic<std::size_t> next{0};
  std::atomic<std::size_t> done{0};
  std::mutex failure_mutex;
  std::exception_ptr failure;

  const auto work = [&](int worker) {
    try {
      for (std::size_t index = next++; index < count; index = next++) {
        task(index, worker);
        const auto finished = static_cast<double>(++done);
        if (worker == 0 && execution.progress) {
          execution.progress(finished / static_cast<double>(count));
        }
      }
    } catch (...) {
      next = count;
      const std::scoped_lock lock(failure_mutex);
      if (!failure) failure = std::current_exception();
    }
  };

  const int workers = worker_count(count, execution);
  std::vector<std::thread> threads;
  threads.reserve(workers - 1);
  for (int worker = 1; worker < workers; ++worker) {
    try {
      threads.emplace_back(work, worker);
    } catch (const std::system_error&) {
      break;  // The system has no more threads to give; those we have do the work.
    }
  }
  work(0);
  for (std::thread& thread : threads) thread.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace pyfic
