#include "codec/encoding/candidates/find_candidates.hpp"

#include "base/parallel.hpp"
#include "codec/encoding/candidates/in_place.hpp"
#include "codec/encoding/candidates/node_index.hpp"

namespace pyfic::codec {
namespace {

/// Sources are held in 10 signed bits, so that products fit 32. This many samples are one unit.
constexpr int kSourceUnit = 8;
/// The largest scale for a domain, in levels. Larger ones gain nothing and converge badly.
constexpr int kMaxDomainLevel = 5;
/// In chroma only large leaves gain by a domain, which keeps a sky from banding. A log of an area.
constexpr int kLeastChromaDomain = 10;

/// The plane that domains are cut from, or with `shrink` 1 one of the same size.
template <int Shrink>
Plane sources_of(const Plane& plane) {
  Plane result(plane.height() / Shrink, plane.width() / Shrink);
  for (int y = 0; y < result.height(); ++y) {
    const Sample* __restrict upper = plane.row(Shrink * y);
    const Sample* __restrict lower = plane.row(Shrink * y + Shrink - 1);
    Sample* __restrict row = result.row(y);
    for (std::ptrdiff_t x = 0, width = result.width(); x < width; ++x) {
      const auto sum =
          static_cast<std::uint16_t>(upper[Shrink * x] + upper[Shrink * x + Shrink - 1] +
                                     lower[Shrink * x] + lower[Shrink * x + Shrink - 1] + 16);
      row[x] = static_cast<Sample>((sum >> 5) - 512);
    }
  }
  return result;
}

class PlaneSearch {
 public:
  PlaneSearch(const SearchInput& input, const Tradeoff& tradeoff)
      : plane_(input.plane),
        shades_(*tradeoff.shades),
        tools_(tradeoff.tools),
        size_{plane_.height(), plane_.width()},
        domains_(sources_of<2>(input.guess)),
        luma_(input.luma != nullptr ? sources_of<1>(*input.luma) : Plane()) {
    for (int shade = 0; shade < kShades; ++shade) {
      // A map's gain lies mostly in the two octaves under its size.
      for (int area_log = 2 * kLeastMappedLog; area_log <= 2 * kMaxLog; ++area_log)
        lambdas_[shade][area_log] = tradeoff.lambda / tradeoff.weight(area_log - 2, shade);
    }
  }

  [[nodiscard]] std::vector<MapCandidate> search_root(const Block& root, float emphasis) const {
    std::vector<MapCandidate> found;
    const NodeIndex index(root.log);
    const RootShades shades(shades_, root);
    for (int log_height = kLeastMappedLog; log_height <= root.log[kY]; ++log_height) {
      for (int log_width = kLeastMappedLog; log_width <= root.log[kX]; ++log_width) {
        const Block first{root.corner, {log_height, log_width}};
        const int aspect = std::abs(log_height - log_width);
        NodeMaps fits{};
        if (tools_.luma_copies && !luma_.empty() && aspect <= 3)
          fit_shape(Source::kLuma, root, first, shades, emphasis, fits);
        if (tools_.domains && aspect <= 1 && first.has_domains(size_) &&
            (luma_.empty() || first.area_log() >= kLeastChromaDomain))
          fit_shape(Source::kCentre, root, first, shades, emphasis, fits);
        for (int i = 0; i < 1 << (root.area_log() - first.area_log()); ++i) {
          if (fits[i].profit > 0)
            found.push_back({fits[i].mapping, fits[i].gain,
                             static_cast<std::uint16_t>(index({{}, first.log}) + i)});
        }
      }
    }
    return found;
  }

 private:
  struct NodeMap {
    /// The gain over lambda, less the map's bits.
    float profit;
    float gain;
    Mapping mapping;
  };
  using NodeMaps = std::array<NodeMap, kMostRanges>;

  /// Improves on `best` for every range of one shape, of which `first` is the root's first.
  void fit_shape(Source source, const Block& root, const Block& first, const RootShades& shades,
                 float emphasis, NodeMaps& best) const {
    const bool is_luma = source == Source::kLuma;
    const Plane& sources = is_luma ? luma_ : domains_;
    InPlaceJob job{.ranges = {plane_.row(root.corner[kY]) + root.corner[kX], plane_.stride()},
                   .sources = {sources.row(0), sources.stride()},
                   .row_count = root.side(kY) >> first.log[kY],
                   .column_count = root.side(kX) >> first.log[kX],
                   .height = first.side(kY),
                   .width = first.side(kX),
                   .scale_unit = static_cast<float>(scale_unit(source) * kSourceUnit) / 16,
                   .max_level = static_cast<float>(is_luma ? kScaleLevels : kMaxDomainLevel)};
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

    for (int row = 0, i = 0; row < job.row_count; ++row) {
      for (int column = 0; column < job.column_count; ++column, ++i) {
        const Block range{{row << first.log[kY], column << first.log[kX]}, first.log};
        const float lambda = lambdas_[shades.of(range)][first.area_log()] / emphasis;
        const float gain = fits.gains[i];
        const auto scale = static_cast<std::int8_t>(fits.levels[i] * scale_unit(source));
        const float profit = gain / lambda - source_bits(source) - scale_bits(source, scale);
        if (profit <= best[i].profit) continue;
        const Mapping mapping{.source = source,
                              .scale = scale,
                              .domain = {static_cast<std::int16_t>(job.rows[row]),
                                         static_cast<std::int16_t>(job.columns[column])}};
        // A collage flatters a domain: the filter would have won part of its gain anyway.
        const float flattery = is_luma ? 0 : std::min(0.05F * gain, 6 * lambda);
        best[i] = {profit, gain - flattery, mapping};
      }
    }
  }

  const Plane& plane_;
  const Shades& shades_;
  /// By shade, then by the log of the area.
  std::array<std::array<float, 2 * kMaxLog + 1>, kShades> lambdas_{};
  Tools tools_;
  Pair size_;
  Plane domains_;
  Plane luma_;
};

}  // namespace

MapCandidates search_plane(const SearchInput& input, const Tradeoff& tradeoff,
                           const Execution& execution) {
  const RootGrid grid({input.plane.height(), input.plane.width()});
  MapCandidates candidates(grid.count());
  const PlaneSearch search(input, tradeoff);
  parallel_for(grid.count(), execution, [&](std::size_t index, Worker&) {
    candidates[index] = search.search_root(grid[static_cast<int>(index)], tradeoff.emphasis(index));
  });
  return candidates;
}

}  // namespace pyfic::codec
