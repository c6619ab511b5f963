#include "codec/encoding/candidates/find_candidates.hpp"

#include <cstdlib>
#include <optional>
#include <span>
#include <utility>

#include "base/parallel.hpp"
#include "codec/encoding/candidates/cell_table.hpp"
#include "codec/encoding/candidates/far.hpp"
#include "codec/encoding/candidates/likeness.hpp"
#include "codec/encoding/candidates/near.hpp"
#include "codec/encoding/candidates/node_index.hpp"

namespace pyfic::codec {
namespace {

struct Shape {
  Pair log;
  bool has_domains;
  std::optional<FarSearch> pool{};
};

using Matches = std::array<Match, kMostRanges>;
using Lambdas = std::array<float, kMostRanges>;

class PlaneSearch {
 public:
  PlaneSearch(const SearchInput& input, const Tradeoff& tradeoff, const Reach& reach,
              const Execution& execution)
      : input_(input),
        shades_(*tradeoff.shades),
        reach_(reach),
        size_{input.plane.height(), input.plane.width()},
        domains_(input.guess, reach.radius > 0 || reach.pool_leaves > 0),
        luma_(input.luma != nullptr ? coarsened(*input.luma) : Plane()),
        near_(input.plane, domains_) {
    for (int shade = 0; shade < kShades; ++shade) {
      // A map's gain lies mostly in the two octaves under its size.
      for (int area_log = 2 * kLeastMappedLog; area_log <= 2 * kMaxLog; ++area_log)
        lambdas_[shade][area_log] = tradeoff.lambda / tradeoff.weight(area_log - 2, shade);
    }
    std::vector<std::size_t> pooled;
    for (int log_height = kLeastMappedLog; log_height <= kMaxLog; ++log_height) {
      for (int log_width = kLeastMappedLog; log_width <= kMaxLog; ++log_width) {
        const Block block{{}, {log_height, log_width}};
        const int aspect = std::abs(log_height - log_width);
        const bool has_domains = block.has_domains(size_) && aspect <= reach.aspect;
        if (input.luma != nullptr && block.area_log() < reach.least_chroma_area) continue;
        // A far address costs more than the smallest blocks can save, and the largest have no
        // match.
        if (has_domains && reach.pool_leaves > 0 && aspect <= 1 && block.area_log() >= 6 &&
            block.area_log() <= 8)
          pooled.push_back(shapes_.size());
        if (has_domains || (input.luma != nullptr && aspect <= reach.aspect + 2))
          shapes_.push_back({block.log, has_domains});
      }
    }
    parallel_for(pooled.size(), execution, [&](std::size_t index, Worker&) {
      Shape& shape = shapes_[pooled[index]];
      shape.pool.emplace(domains_, shape.log, lambdas_[kPlainShade][shape.log[kY] + shape.log[kX]]);
    });
  }

  [[nodiscard]] std::vector<Candidate> search_root(const Block& root) const {
    std::vector<Candidate> found;
    if (!root.may_be_mapped()) return found;
    std::optional<CellTable> cells;
    if (reach_.radius > 0 || reach_.pool_leaves > 0) cells.emplace(input_.plane, root);
    const NodeIndex index(root.log);
    const RootShades shades(shades_, root);
    Matches matches;
    Lambdas lambdas;
    for (const Shape& shape : shapes_) {
      if (shape.log[kY] > root.log[kY] || shape.log[kX] > root.log[kX]) continue;
      const Block first{root.corner, shape.log};
      float* lambda = lambdas.data();
      for (int y = 0; y < root.side(kY); y += first.side(kY)) {
        for (int x = 0; x < root.side(kX); x += first.side(kX))
          *lambda++ = lambdas_[shades.of({{y, x}, shape.log})][first.area_log()];
      }
      if (shape.has_domains) match_in_place(Source::kCentre, root, first, lambdas, matches);
      if (!luma_.empty()) match_in_place(Source::kLuma, root, first, lambdas, matches);
      if (shape.has_domains && cells) search_widely(shape, root, *cells, lambdas, matches);
      const int start = index({{}, shape.log});
      for (int i = 0; i < 1 << (root.area_log() - first.area_log()); ++i) {
        if (matches[i].profit <= 0) continue;
        const auto [profit, gain, mapping] = std::exchange(matches[i], {});
        found.push_back({mapping, gain - discount(mapping.source, gain, first, lambdas[i]),
                         static_cast<std::uint16_t>(start + i)});
      }
    }
    return found;
  }

 private:
  /// A collage flatters a map: the filter would have won part of its gain anyway, and the best of
  /// many domains fits partly by chance.
  [[nodiscard]] float discount(Source source, float gain, const Block& shape, float lambda) const {
    if (source == Source::kLuma) return 0;
    const float chance = source == Source::kCentre ? 0 : 0.3F * domain_bits(source, shape, size_);
    return std::min(0.05F * gain, 6 * lambda) + chance * lambda;
  }

  /// `first` is the root's first range of the shape to fit.
  void match_in_place(Source source, const Block& root, const Block& first, const Lambdas& lambdas,
                      Matches& matches) const {
    const bool is_luma = source == Source::kLuma;
    const Plane& plane = input_.plane;
    InPlaceJob job =
        in_place_job(source, {plane.row(root.corner[kY]) + root.corner[kX], plane.stride()},
                     is_luma ? luma_ : domains_.values, first);
    job.row_count = root.side(kY) >> first.log[kY];
    job.column_count = root.side(kX) >> first.log[kX];
    for (const int axis : {kY, kX}) {
      Block block = first;
      for (int i = 0; i < (axis == kY ? job.row_count : job.column_count); ++i) {
        (axis == kY ? job.rows : job.columns)[i] =
            is_luma ? block.corner[axis] : block.centred_domain(axis, size_);
        block.corner[axis] += block.side(axis);
      }
    }
    InPlaceFits fits;
    PYFIC_DISPATCH(fit_in_place)(job, fits);

    // Most fits gain too little, and unpredictably, so the rest are listed without a branch.
    const float address_bits = domain_bits(source, first, size_);
    std::array<int, kMostRanges> worthy;
    int count = 0;
    for (int i = 0; i < job.row_count * job.column_count; ++i) {
      worthy[count] = i;
      count += fits.gains[i] > (address_bits + 1) * lambdas[i] ? 1 : 0;
    }
    for (const int i : std::span(worthy).first(count)) {
      const Mapping mapping{
          source,
          0,
          static_cast<std::int8_t>(fits.levels[i] * scale_unit(source)),
          {static_cast<std::int16_t>(job.rows[i >> (root.log[kX] - first.log[kX])]),
           static_cast<std::int16_t>(job.columns[i & (job.column_count - 1)])}};
      matches[i].consider(mapping, fits.gains[i], address_bits, lambdas[i]);
    }
  }

  void search_widely(const Shape& shape, const Block& root, const CellTable& cells,
                     const Lambdas& lambdas, Matches& matches) const {
    FarSearch::Workspace workspace;
    Block block{{}, shape.log};
    const double per_pixel = 1.0 / (1 << block.area_log());
    Match* best = matches.data();
    for (int y = 0; y < root.side(kY); y += block.side(kY)) {
      for (int x = 0; x < root.side(kX); x += block.side(kX), ++best) {
        block.corner = {root.corner[kY] + y, root.corner[kX] + x};
        const auto [sum, squares] = cells.over(block);
        const double mean = static_cast<double>(sum) * per_pixel;
        const auto error =
            static_cast<float>(static_cast<double>(squares) - static_cast<double>(sum) * mean);
        const float lambda = lambdas[best - matches.data()];
        const Range range{block, static_cast<float>(mean), error / lambda, lambda};
        Match rival = *best;
        near_.improve(range, reach_.radius, rival);
        if (may_mislead(input_.original, block, rival.mapping)) {
          rival = *best;
          near_.improve(range, own_radius(block), rival);
        }
        *best = rival;
        if (!shape.pool) continue;
        shape.pool->improve(input_.plane, range, reach_.pool_leaves, workspace, rival);
        if (!may_mislead(input_.original, block, rival.mapping)) *best = rival;
      }
    }
  }

  SearchInput input_;
  const Shades& shades_;
  /// By shade, then by the log of the area.
  std::array<std::array<float, 2 * kMaxLog + 1>, kShades> lambdas_{};
  Reach reach_;
  Pair size_;
  Domains domains_;
  Plane luma_;
  NearSearch near_;
  std::vector<Shape> shapes_;
};

}  // namespace

Candidates search_plane(const SearchInput& input, const Tradeoff& tradeoff, const Reach& reach,
                        const Execution& execution) {
  const RootGrid grid({input.plane.height(), input.plane.width()});
  Candidates candidates(grid.count());
  if (!reach.is_enabled) return candidates;
  const PlaneSearch search(input, tradeoff, reach, execution.stage(0, 0.2));
  parallel_for(grid.count(), execution.stage(0.2, 1), [&](std::size_t index, Worker&) {
    candidates[index] = search.search_root(grid[static_cast<int>(index)]);
  });
  return candidates;
}

}  // namespace pyfic::codec
