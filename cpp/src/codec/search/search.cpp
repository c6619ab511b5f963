#include "codec/search/search.hpp"

#include <cmath>
#include <cstdlib>
#include <memory>
#include <optional>

#include "base/parallel.hpp"
#include "codec/plan/estimate.hpp"
#include "codec/search/luma.hpp"
#include "codec/search/near.hpp"

namespace pyfic::codec {
namespace {

class PlaneSearch {
 public:
  PlaneSearch(const SearchInput& input, const Tradeoff& tradeoff, const Reach& reach)
      : input_(input),
        tradeoff_(tradeoff),
        reach_(reach),
        size_{input.plane.height(), input.plane.width()},
        domains_(input.guess),
        near_(input.plane, domains_) {}

  std::vector<Candidate> search_root(const Block& root, Estimate& estimate) const {
    estimate.run(input_.plane, root, tradeoff_);
    std::optional<LumaSearch> luma;
    if (input_.luma != nullptr) luma.emplace(input_.plane, *input_.luma, root);

    std::vector<Candidate> found;
    for (int log_height = kLeastMappedLog; log_height <= root.log[kY]; ++log_height) {
      for (int log_width = kLeastMappedLog; log_width <= root.log[kX]; ++log_width) {
        Block block{{}, {log_height, log_width}};
        const bool has_domains = block.has_domains(size_) &&
                                 std::abs(log_height - log_width) <= reach_.aspect &&
                                 block.area_log() >= reach_.least_area;
        if (!has_domains && !luma) continue;
        const auto area = static_cast<float>(1 << block.area_log());
        int node = estimate.node(block);
        for (int y = 0; y < root.side(kY); y += block.side(kY)) {
          for (int x = 0; x < root.side(kX); x += block.side(kX), ++node) {
            // A map gains at most the flat leaf's error, and must beat the best flat tree.
            const float error = estimate.error(node);
            const float cost = estimate.cost(node);
            if (cost < 5) continue;
            block.corner = {root.corner[kY] + y, root.corner[kX] + x};
            const Range range{block, estimate.sum(node) / area, tradeoff_.lambda};
            Match best{std::max(error - cost - 1 * std::sqrt(cost), -1.0F)};
            if (luma) luma->improve(range, best);
            if (has_domains && covariance_fits(error * tradeoff_.lambda, area))
              near_.improve(range, affordable_radius(cost), best);
            if (best.mapping.source != Source::kFlat)
              found.push_back({static_cast<std::uint16_t>(node), best.mapping, best.gain * 1});
          }
        }
      }
    }
    return found;
  }

 private:
  /// By Cauchy-Schwarz, the covariance's square is at most the product of the two energies.
  static bool covariance_fits(float energy, float area) {
    return energy * area * Domains::kMaxSize * Domains::kMaxSize < 0x1p61F;
  }

  [[nodiscard]] int affordable_radius(float cost) const {
    const int radius = cost < 8 ? 0 : cost < 12 ? 1 : cost < 16 ? 3 : 7;
    return std::min(radius, reach_.radius);
  }

  SearchInput input_;
  Tradeoff tradeoff_;
  Reach reach_;
  Pair size_;
  Domains domains_;
  NearSearch near_;
};

}  // namespace

Candidates search_plane(const SearchInput& input, const Tradeoff& tradeoff, const Reach& reach,
                        const Execution& execution) {
  const RootGrid grid({input.plane.height(), input.plane.width()});
  Candidates candidates(grid.count());
  if (!reach.is_enabled) return candidates;
  const PlaneSearch search(input, tradeoff, reach);
  std::vector<std::unique_ptr<Estimate>> estimates(worker_count(grid.count(), execution));
  parallel_for(grid.count(), execution, [&](std::size_t index, int worker) {
    if (!estimates[worker]) estimates[worker] = std::make_unique<Estimate>();
    candidates[index] = search.search_root(grid[static_cast<int>(index)], *estimates[worker]);
  });
  return candidates;
}

}  // namespace pyfic::codec
