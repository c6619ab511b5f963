#include "codec/encoding/candidates/far.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/cosine.hpp"
#include "base/isometry.hpp"

namespace pyfic::codec {
namespace {

using Spectrum = FarSearch::Spectrum;

/// The tree holds every second domain each way; the best one's neighbours are tried after.
constexpr int kListedStep = 2;
constexpr int kProposals = 12;

/// Turns 4 x 4 sums into their normalized cosine transform, whose few strong axes suit a kd-tree.
Spectrum spectrum_of(Spectrum cells) {
  cosine_transform(cells);
  cells[0] = 0;
  const float length =
      std::sqrt(std::inner_product(cells.begin(), cells.end(), cells.begin(), 1e-6F));
  for (float& cell : cells) cell /= length;
  return cells;
}

/// The spectrum of a block after an isometry: a flip negates the odd frequencies of its axis.
Spectrum turned(const Spectrum& spectrum, int isometry) {
  Spectrum result;
  for (int v = 0; v < 4; ++v) {
    for (int u = 0; u < 4; ++u) {
      const bool is_negated = ((u & isometry) ^ (v & isometry >> 1)) % 2 != 0;
      result[(isometry & 4) != 0 ? 4 * u + v : 4 * v + u] =
          is_negated ? -spectrum[4 * v + u] : spectrum[4 * v + u];
    }
  }
  return result;
}

/// The one among a block's isometries and their negatives whose two slopes and twist are positive,
/// so that one query serves them all.
Spectrum canonical(Spectrum spectrum, bool may_transpose) {
  if (spectrum[1] * spectrum[4] * spectrum[5] < 0)
    for (float& value : spectrum) value = -value;
  const bool transposes = may_transpose && std::abs(spectrum[4]) > std::abs(spectrum[1]);
  return turned(spectrum,
                (spectrum[1] < 0 ? 1 : 0) + (spectrum[4] < 0 ? 2 : 0) + (transposes ? 4 : 0));
}

/// The isometry that brings the domain nearest to the range or its negative.
int best_isometry(const Spectrum& range, const Spectrum& domain, int count) {
  std::pair<float, int> best{-1, 0};
  for (int isometry = 0; isometry < count; ++isometry) {
    const Spectrum moved = turned(domain, isometry);
    const float fit = std::abs(std::inner_product(range.begin(), range.end(), moved.begin(), 0.0F));
    if (fit > best.first) best = {fit, isometry};
  }
  return best.second;
}

/// A range's pixels with each isometry undone, made when first asked for.
class Unturned {
 public:
  Unturned(const Plane& plane, const Block& block) : plane_(plane), block_(block) {}

  Patch operator[](int isometry) {
    std::vector<Sample>& pixels = pixels_[isometry];
    const int width = block_.side(kX);
    if (pixels.empty()) {
      pixels.resize(std::size_t{1} << block_.area_log());
      unturn(plane_.view(block_.box()), isometry,
             View<Sample>{pixels.data(), block_.side(kY), width, width});
    }
    return {pixels.data(), width};
  }

 private:
  const Plane& plane_;
  Block block_;
  std::array<std::vector<Sample>, 8> pixels_;
};

}  // namespace

FarSearch::FarSearch(const Domains& domains, const Pair& log, float lambda)
    : domains_(domains),
      shape_{{}, log},
      address_bits_(domain_bits(Source::kPool, shape_,
                                {2 * domains.values.height(), 2 * domains.values.width()})),
      listed_(list_domains(lambda)),
      tree_(build_tree()) {}

std::vector<FarSearch::Domain> FarSearch::list_domains(float lambda) const {
  const int height = shape_.side(kY);
  const int width = shape_.side(kX);
  const auto box = [](const Grid<std::int32_t>& table, int y, int x, int rows, int columns) {
    const auto at = [&](int dy, int dx) {
      return static_cast<std::uint32_t>(table.row(y + dy)[x + dx]);
    };
    return static_cast<float>(
        static_cast<std::int32_t>(at(rows, columns) - at(rows, 0) - at(0, columns) + at(0, 0)));
  };
  std::vector<Domain> listed;
  for (int y = 0; y + height <= domains_.values.height(); y += kListedStep) {
    for (int x = 0; x + width <= domains_.values.width(); x += kListedStep) {
      const float sum = box(domains_.sums, y, x, height, width);
      const float variance = box(domains_.squares, y, x, height, width) -
                             sum * sum / static_cast<float>(height * width);
      if (variance * Domains::kUnit * Domains::kUnit < 2 * address_bits_ * lambda) continue;
      Spectrum cells;
      for (int cell = 0; cell < 16; ++cell)
        cells[cell] = box(domains_.sums, y + cell / 4 * height / 4, x + cell % 4 * width / 4,
                          height / 4, width / 4);
      listed.push_back(
          {spectrum_of(cells), {static_cast<std::int16_t>(y), static_cast<std::int16_t>(x)}});
    }
  }
  return listed;
}

KdTree<float> FarSearch::build_tree() const {
  std::vector<float> points;
  points.reserve(16 * listed_.size());
  for (const Domain& domain : listed_) {
    const Spectrum point = canonical(domain.spectrum, shape_.isometries() == 8);
    points.insert(points.end(), point.begin(), point.end());
  }
  return {points, 16};
}

void FarSearch::try_domain(Patch pixels, Mapping mapping, float lambda, Match& best) const {
  InPlaceJob job = in_place_job(Source::kPool, pixels, domains_.values, shape_);
  job.rows[0] = mapping.domain[kY];
  job.columns[0] = mapping.domain[kX];
  InPlaceFits fits;
  PYFIC_DISPATCH(fit_in_place)(job, fits);
  mapping.scale = static_cast<std::int8_t>(fits.levels[0] * scale_unit(Source::kPool));
  best.consider(mapping, fits.gains[0], address_bits_, lambda);
}

void FarSearch::improve(const Plane& plane, const Range& range, int leaves, Workspace& workspace,
                        Match& best) const {
  // Only a near-perfect match could pay here.
  if (range.error - best.profit < 1.5F * address_bits_) return;
  const Block& block = range.block;
  Spectrum cells{};
  for (int y = 0; y < block.side(kY); ++y) {
    const Sample* row = plane.row(block.corner[kY] + y) + block.corner[kX];
    for (int x = 0; x < block.side(kX); ++x)
      cells[4 * (4 * y >> block.log[kY]) + (4 * x >> block.log[kX])] += row[x];
  }
  const Spectrum spectrum = spectrum_of(cells);
  if (!workspace) workspace.emplace(tree_);
  std::array<KdTree<float>::Neighbor, kProposals> nearest{};
  Unturned pixels(plane, block);
  Match found;
  for (const auto& neighbor :
       tree_.query(canonical(spectrum, block.isometries() == 8).data(), nearest,
                   {.epsilon = 1, .max_leaves = leaves}, *workspace)) {
    const Domain& domain = listed_[neighbor.index];
    const int isometry = best_isometry(spectrum, domain.spectrum, block.isometries());
    try_domain(pixels[isometry],
               {Source::kPool,
                static_cast<std::uint8_t>(isometry),
                0,
                {domain.corner[kY], domain.corner[kX]}},
               range.lambda, found);
  }
  if (found.mapping.source == Source::kFlat) return;

  const Mapping listed = found.mapping;
  const Pair size{plane.height(), plane.width()};
  for (int shift = 0; shift < 9; ++shift) {
    Mapping moved = listed;
    for (const int axis : {kY, kX}) {
      const int position = listed.domain[axis] + (axis == kY ? shift / 3 : shift % 3) - 1;
      moved.domain[axis] =
          static_cast<std::int16_t>(std::clamp(position, 0, block.last_domain(axis, size)));
    }
    try_domain(pixels[moved.isometry], moved, range.lambda, best);
  }
}

}  // namespace pyfic::codec
