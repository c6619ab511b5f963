#include "codec/plan/wavefront.hpp"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <vector>

namespace pyfic::codec {

void for_each_in_wavefront(int rows, int columns, const Execution& execution,
                           const std::function<void(int, int)>& task) {
  std::mutex mutex;
  std::condition_variable changed;
  std::vector<int> finished(rows);
  std::vector<int> ready{0};
  bool has_failed = false;

  // The cell on the earliest diagonal holds up the most others.
  const auto diagonal = [columns](int cell) { return cell / columns + cell % columns; };
  parallel_for(static_cast<std::size_t>(rows) * columns, execution, [&](std::size_t, int worker) {
    std::unique_lock lock(mutex);
    changed.wait(lock, [&] { return has_failed || !ready.empty(); });
    if (has_failed) return;
    const auto next = std::ranges::min_element(ready, {}, diagonal);
    const int cell = *next;
    ready.erase(next);
    try {
      lock.unlock();
      task(cell, worker);
      lock.lock();
      const int row = cell / columns;
      const int done = ++finished[row];
      if (done < columns && (row == 0 || finished[row - 1] > done)) ready.push_back(cell + 1);
      if (row + 1 < rows && finished[row + 1] == done - 1) ready.push_back(cell + columns);
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      has_failed = true;
      changed.notify_all();
      throw;
    }
    changed.notify_all();
  });
}

}  // namespace pyfic::codec
