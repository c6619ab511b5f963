// Decides whether a tree of the candidates pays, and shares the patches out among threads.

#include "engine/patches/methods.hpp"
#include "engine/patches/tree/tree_queries.hpp"

namespace pyfic::patches {
namespace {

/// Answers pass between the patches of one tile only, so they do not depend on the threads.
constexpr Shape kTile{32, 32};

/// Nanoseconds, as in methods.hpp: to index a candidate, and for each sample that goes into a key.
constexpr double kIndexingCost = 600;
constexpr double kKeySampleCost = 6;

/// Whether short runs of patches, spread over the image, are searched at a pace within the budget.
bool is_within(double budget, const Problem& problem, const PatchIndex& index,
               const Execution& execution) {
  const int length = std::min(problem.grid.width, 8);
  const std::size_t runs = std::clamp<std::size_t>(problem.size() / length / 64, 1, 32);
  const double share = budget * share_of(runs * length, problem.size());
  TreeQueries trial(problem, index);
  parallel_for(runs, {1, execution.progress}, [&](std::size_t run, Worker& worker) {
    if (trial.cost() > share) return;
    // Steps of the golden ratio spread the runs over the columns.
    const auto y = static_cast<int>((2 * run + 1) * problem.grid.height / (2 * runs));
    const auto x =
        static_cast<int>((run * 618 + 309) % 1000 * (problem.grid.width - length) / 1000);
    trial.search({y, x, 1, length}, worker);
  });
  return trial.cost() <= share;
}

}  // namespace

bool search_tree(const Problem& problem, double budget, const Execution& execution) {
  const PatchSearch& search = problem.search;
  const Shape corners = shape_of(problem.corners);
  const int longest_offset =
      std::max(std::max(problem.image.height, problem.source.height) - search.height,
               std::max(problem.image.width, problem.source.width) - search.width);
  if (search.metric == Metric::kSad || !search.mask.empty() || problem.is_volume ||
      !search.guess.empty() ||
      std::min(problem.radius.height, problem.radius.width) < longest_offset ||
      std::max<std::int64_t>(corners.area(), problem.grid.area()) > std::numeric_limits<int>::max())
    return false;
  // An exact search may well find the tree too slow, so building it must cost little.
  const double building = static_cast<double>(corners.area()) * kIndexingCost +
                          static_cast<double>(corners.area() + problem.grid.area()) *
                              kKeySampleCost * problem.samples();
  if (building * (search.epsilon > 0 ? 2 : 4) > budget) return false;

  const PatchIndex index(problem, execution.stage(0, 0));
  if (budget < kInfinity && !is_within(budget, problem, index, execution.stage(0, 0))) return false;
  const Tiles tiles(frame_of(problem.grid), kTile);
  const auto search_tile = [&](std::size_t task, TreeQueries& own, Worker& worker) {
    own.search(tiles[task], worker);
    if (search.epsilon > 0) own.pass_back(tiles[task], worker);
  };
  parallel_with<TreeQueries>(tiles.size(), 1, execution, search_tile, problem, index);
  return true;
}

}  // namespace pyfic::patches
