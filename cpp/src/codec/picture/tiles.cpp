#include "codec/picture/tiles.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <future>
#include <system_error>
#include <vector>

#include "base/parallel.hpp"

namespace pyfic::codec {
namespace {

constexpr int kMostTilesInHand = 4;

struct Cancelled : std::exception {};

}  // namespace

void for_each_tile(std::size_t count, const Execution& execution,
                   const std::function<void(std::size_t, const Execution&)>& task) {
  const int in_hand = std::min(worker_count(count, execution), kMostTilesInHand);
  const auto total = static_cast<double>(count);
  const auto one_by_one = [&] {
    for (std::size_t index = 0; index < count; ++index) {
      const auto done = static_cast<double>(index);
      task(index, execution.stage(done / total, (done + 1) / total));
      if (execution.progress) execution.progress((done + 1) / total);
    }
  };
  if (in_hand == 1) return one_by_one();

  std::atomic<bool> is_cancelled{false};
  std::vector<std::atomic<double>> done(in_hand);
  const auto work = [&] {
    parallel_for(count, {in_hand}, [&](std::size_t index, int worker) {
      const double before = done[worker];
      const Execution inner{(execution.threads + worker) / in_hand, [&](double fraction) {
                              if (is_cancelled) throw Cancelled();
                              done[worker] = before + fraction;
                            }};
      task(index, inner);
      inner.progress(1);
    });
  };
  if (!execution.progress) return work();

  // Only the calling thread may report progress, so it must not be busy with a tile.
  std::future<void> finished;
  try {
    finished = std::async(std::launch::async, work);
  } catch (const std::system_error&) {
    return one_by_one();
  }
  try {
    while (finished.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) {
      double sum = 0;
      for (const auto& tiles : done) sum += tiles;
      execution.progress(sum / total);
    }
  } catch (...) {
    is_cancelled = true;
    finished.wait();
    throw;
  }
  finished.get();
}

}  // namespace pyfic::codec
