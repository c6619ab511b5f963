// Each small range is written as a mix of its best domains, shrunk. What interpolation would miss
// of those domains is known, since they are there at twice the size, and is mixed likewise.

#include "enlarge/detail.hpp"

#include "base/isometry.hpp"
#include "base/parallel.hpp"
#include "enlarge/poses.hpp"
#include "pyfic/kdtree.hpp"

namespace pyfic::enlarging {
namespace {

constexpr int kStride = 2;
constexpr int kDomains = 12;
/// A range's domains are the nearest in this many leaves of the tree. This and the penalties were
/// chosen by PSNR on CID22's training set.
constexpr int kLeaves = 8;
/// A domain's weight is held back by these shares of its energy and of its collage error.
constexpr float kEnergyPenalty = 0.02F;
constexpr float kErrorPenalty = 4;
/// In squared levels of 255. A range with less energy has nothing to sharpen.
constexpr float kNoise = 4;

using MixWeights = std::array<float, kDomains>;
using Detail = std::array<float, 4 * std::size_t{kArea}>;

/// Every domain of a plane, in its standard pose.
struct PosedDomains {
  PosedDomains(const Raster& shrunk, const Raster& lost) {
    const std::size_t count = (shrunk.height - kSide + std::size_t{1}) * (shrunk.width - kSide + 1);
    coefficients.reserve(count * kArea);
    details.reserve(count);
    for (int y = 0; y + kSide <= shrunk.height; ++y) {
      for (int x = 0; x + kSide <= shrunk.width; ++x) {
        const Pose pose = pose_of(shrunk, y, x);
        coefficients.insert(coefficients.end(), pose.coefficients.begin(), pose.coefficients.end());
        const Turned turned(crop(lost.view(), {2 * y, 2 * x, 2 * kSide, 2 * kSide}), pose.isometry);
        Detail& detail = details.emplace_back();
        for (int i = 0; i < 4 * kArea; ++i)
          detail[i] = pose.sign * turned(i / (2 * kSide), i % (2 * kSide));
      }
    }
  }

  /// kArea for each domain.
  std::vector<float> coefficients;
  /// What interpolation misses of each, at its full size.
  std::vector<Detail> details;
};

/// A range as a weighted sum of domains, both in their standard poses.
struct Mix {
  int isometry = 0;
  std::array<std::uint32_t, kDomains> domains{};
  /// The weights include the sign of the range's pose. All are 0 if it has nothing to sharpen.
  MixWeights weights{};
};

/// Ridge regression of a range on its domains. The penalties make the system positive definite, so
/// elimination needs no pivoting. A missing domain gets no weight.
MixWeights weights_of(const Coefficients& range, float energy,
                      const std::array<MixWeights, kArea>& domains) {
  std::array<MixWeights, kDomains> system{};
  MixWeights weights{};
  for (int i = 0; i < kDomains; ++i) {
    MixWeights row{};
    for (int axis = 1; axis < kArea; ++axis) {
      const float value = domains[axis][i];
      for (int j = 0; j < kDomains; ++j) row[j] += value * domains[axis][j];
      weights[i] += value * range[axis];
    }
    // The collage error at the better of the scales 1/2 and 1.
    const float error = energy + std::min(row[i] / 4 - weights[i], row[i] - 2 * weights[i]);
    row[i] += kEnergyPenalty * row[i] + kErrorPenalty * std::max(error, 0.0F) + kNoise;
    system[i] = row;
  }
  for (int i = 0; i < kDomains; ++i) {
    const MixWeights pivot = system[i];
    for (int row = i + 1; row < kDomains; ++row) {
      const float factor = system[row][i] / pivot[i];
      for (int j = 0; j < kDomains; ++j) system[row][j] -= factor * pivot[j];
      weights[row] -= factor * weights[i];
    }
  }
  for (int i = kDomains - 1; i >= 0; --i) {
    for (int j = i + 1; j < kDomains; ++j) weights[i] -= system[i][j] * weights[j];
    weights[i] /= system[i][i];
  }
  return weights;
}

Mix mix_of(const Pose& range, const PosedDomains& domains, const KdTree<float>& tree,
           KdTree<float>::Workspace& workspace) {
  const Coefficients& own = range.coefficients;
  const float energy = std::inner_product(own.begin(), own.end(), own.begin(), 0.0F);
  Mix mix{range.isometry};
  if (energy <= kNoise) return mix;
  std::array<KdTree<float>::Neighbor, kDomains> nearest;
  const auto found = tree.query(own.data(), nearest, {.max_leaves = kLeaves}, workspace);
  std::array<MixWeights, kArea> by_axis{};
  for (std::size_t i = 0; i < found.size(); ++i) {
    mix.domains[i] = found[i].index;
    prefetch(&domains.coefficients[found[i].index * std::size_t{kArea}], sizeof own);
  }
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (std::size_t axis = 0; axis < kArea; ++axis)
      by_axis[axis][i] = domains.coefficients[found[i].index * std::size_t{kArea} + axis];
  }
  mix.weights = weights_of(own, energy, by_axis);
  for (float& weight : mix.weights) weight *= range.sign;
  return mix;
}

std::vector<int> range_starts(int length) {
  std::vector<int> starts;
  for (int at = 0; at < length - kSide; at += kStride) starts.push_back(at);
  starts.push_back(length - kSide);
  return starts;
}

/// For each start, weights along a doubled range. At every place they sum to 1.
std::vector<std::array<float, 2 * kSide>> blending(const std::vector<int>& starts, int length) {
  const auto window = [](int i) {
    return static_cast<float>(std::sin(std::numbers::pi * (i + 1) / (2 * kSide + 1)));
  };
  std::vector<float> totals(std::size_t{2} * length);
  for (const int start : starts) {
    for (int i = 0; i < 2 * kSide; ++i) totals[2 * start + i] += window(i);
  }
  std::vector<std::array<float, 2 * kSide>> weights(length);
  for (const int start : starts) {
    for (int i = 0; i < 2 * kSide; ++i) weights[start][i] = window(i) / totals[2 * start + i];
  }
  return weights;
}

/// What is lost when a plane is halved and doubled again.
Raster lost_detail(const Raster& plane) {
  Raster lost = doubled(halved(plane));
  for (int y = 0; y < lost.height; ++y) {
    for (int x = 0; x < lost.width; ++x) lost.row(y)[x] = plane.row(y)[x] - lost.row(y)[x];
  }
  return lost;
}

Raster predict_detail(const Raster& plane, const Execution& execution) {
  Raster detail(2 * plane.height, 2 * plane.width);
  const auto [least, most] = std::ranges::minmax(plane.values);
  if (std::min(plane.height, plane.width) < 2 * kSide || least == most) return detail;
  // The penalties assume values from 0 to 255, so the search runs on a copy stretched to that span.
  Raster guide = plane;
  for (float& value : guide.values) value = (value - least) / (most - least) * 255;

  const PosedDomains domains(halved(guide), lost_detail(plane));
  const KdTree<float> tree(domains.coefficients, kArea, execution.stage(0, 0.1));
  const std::vector<int> rows = range_starts(plane.height);
  const std::vector<int> columns = range_starts(plane.width);
  std::vector<Mix> mixes(rows.size() * columns.size());
  parallel_for(rows.size(), execution.stage(0.1, 1), [&](std::size_t row, Worker&) {
    KdTree<float>::Workspace workspace(tree);
    for (std::size_t column = 0; column < columns.size(); ++column) {
      mixes[row * columns.size() + column] =
          mix_of(pose_of(guide, rows[row], columns[column]), domains, tree, workspace);
    }
  });

  const auto down = blending(rows, plane.height);
  const auto across = blending(columns, plane.width);
  for (std::size_t index = 0; index < mixes.size(); ++index) {
    const Mix& mix = mixes[index];
    if (mix.weights == MixWeights{}) continue;
    for (const std::uint32_t next : mixes[std::min(index + 1, mixes.size() - 1)].domains)
      prefetch(&domains.details[next], sizeof(Detail));
    Detail posed{};
    for (int i = 0; i < kDomains; ++i) {
      const Detail& own = domains.details[mix.domains[i]];
      for (std::size_t j = 0; j < posed.size(); ++j) posed[j] += mix.weights[i] * own[j];
    }
    Detail mixed;
    constexpr int kLarge = 2 * kSide;
    unturn(View<float>{posed.data(), kLarge, kLarge, kLarge}, mix.isometry,
           View<float>{mixed.data(), kLarge, kLarge, kLarge});
    const int top = rows[index / columns.size()];
    const int left = columns[index % columns.size()];
    for (int y = 0; y < kLarge; ++y) {
      float* row = detail.row(2 * top + y) + std::ptrdiff_t{2} * left;
      for (int x = 0; x < kLarge; ++x)
        row[x] += down[top][y] * across[left][x] * mixed[y * kLarge + x];
    }
  }
  return detail;
}

}  // namespace

Raster double_by_likeness(const Raster& plane, const Execution& execution) {
  const Raster detail = predict_detail(plane, execution);
  Raster rest = plane;
  rest.add(halved(detail), -1);
  Raster large = doubled(rest);
  large.add(detail, 1);
  return large;
}

}  // namespace pyfic::enlarging
