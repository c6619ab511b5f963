#include "exact/tasks.hpp"

#include <atomic>
#include <exception>

#include "base/parallel.hpp"

namespace pyfic {
namespace {

/// Unwinds the other workers, so that the caller sees the exception that stopped the first.
struct Cancelled : std::exception {};

}  // namespace

void for_each_task(std::size_t count, const Execution& execution,
                   const std::function<void(std::size_t, const Worker&)>& task) {
  std::atomic<bool> cancelled{false};
  std::atomic<std::size_t> done{0};
  const auto report = [&] {
    if (execution.progress) {
      execution.progress(static_cast<double>(done) / static_cast<double>(count));
    }
  };
  const auto obey = [&] {
    if (cancelled) throw Cancelled{};
  };
  parallel_for(count, {execution.threads}, [&](std::size_t index, int thread) {
    const Worker worker = thread == 0 ? Worker{thread, report} : Worker{thread, obey};
    try {
      task(index, worker);
      ++done;
      worker.poll();
    } catch (const Cancelled&) {
      return;
    } catch (...) {
      cancelled = true;
      throw;
    }
  });
}

}  // namespace pyfic
