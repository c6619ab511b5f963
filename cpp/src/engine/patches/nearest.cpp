#include "base/require.hpp"
#include "engine/patches/methods.hpp"

namespace pyfic {

void patches::solve(const Problem& problem, Algorithm method, const Execution& execution) {
  if (problem.size() == 0) return;
  const auto cost = [&](Algorithm own, double (*estimate)(const Problem&)) {
    return method == own || method == Algorithm::kCheapest ? estimate(problem) : kInfinity;
  };
  const double by_windows = cost(Algorithm::kWindows, windows_cost);
  const double by_fft = cost(Algorithm::kFft, fft_cost);
  const double budget = std::min(by_windows, by_fft);
  const bool tries_tree = method == Algorithm::kTree || method == Algorithm::kCheapest;
  if (tries_tree && search_tree(problem, budget, execution)) return;
  require(budget < kInfinity, "this method cannot serve this search");
  by_windows <= by_fft ? search_windows(problem, execution) : search_by_fft(problem, execution);
}

std::size_t patch_count(const Pixels& image, const PatchSearch& search) {
  return static_cast<std::size_t>(patches::grid_of(image, search).area());
}

void nearest(const Pixels& image, const Pixels& source, const PatchSearch& search,
             std::span<float> distances, std::span<Place> places, const Execution& execution) {
  solve({image, source, search, distances, places}, patches::Algorithm::kCheapest, execution);
}

void cost_volume(const Pixels& image, const Pixels& source, const PatchSearch& search,
                 std::span<float> costs, const Execution& execution) {
  solve({image, source, search, costs, std::nullopt}, patches::Algorithm::kCheapest, execution);
}

}  // namespace pyfic
