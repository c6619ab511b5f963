#include "base/wavefront.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <vector>

namespace pyfic {

void for_each_in_wavefront(int rows, int columns, const Execution& execution,
                           const std::function<void(int, int)>& task) {
  std::mutex mutex;
  std::condition_variable changed;
  std::vector<int> finished(rows);
  std::vector<int> ready{0};

  // The cell on the earliest diagonal holds up the most others.
  const auto diagonal = [columns](int cell) { return cell / columns + cell % columns; };
  parallel_for(static_cast<std::size_t>(rows) * columns, execution,
               [&](std::size_t, Worker& worker) {
                 std::unique_lock lock(mutex);
                 // A task that fails readies nothing, so those who wait must poll.
                 while (!changed.wait_for(lock, std::chrono::milliseconds(20),
                                          [&] { return !ready.empty(); })) {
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
                 if (done < columns && (row == 0 || finished[row - 1] > done))
                   ready.push_back(cell + 1);
                 if (row + 1 < rows && finished[row + 1] == done - 1)
                   ready.push_back(cell + columns);
                 changed.notify_all();
               });
}

}  // namespace pyfic
