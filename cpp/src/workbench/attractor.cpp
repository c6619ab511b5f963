#include "pyfic/attractor.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <variant>

#include "base/parallel.hpp"
#include "base/require.hpp"
#include "base/resample.hpp"
#include "workbench/collage.hpp"
#include "workbench/smoothing.hpp"

namespace pyfic {
namespace {

/// With |scale| <= 0.99, a step this small leaves the attractor under half a grey level away.
constexpr std::int32_t kSettledChange = kGreyUnit / 256;
/// 0.99 to this power shrinks any start's distance from the attractor below 0.02 grey levels.
constexpr int kMostPasses = 1000;
/// Maps that do not contract may never settle: give up after this many passes with no progress.
constexpr int kPatience = 16;
/// A smaller picture settles at once anyway.
constexpr std::int64_t kLeastHalvedPixels = 1 << 16;
/// Keeps positions inside a wrapped domain, up to three sides away, within an int.
constexpr std::int64_t kMaxGridSide = 1 << 28;

/// A picture, and the means to apply a code's maps to it.
class Iterate {
 public:
  Iterate(const FractalCode& code, int zoom, const Execution& execution)
      : height_(code.height * zoom),
        width_(code.width * zoom),
        removes_mean_(std::holds_alternative<ScaleMean>(code.quantizer)),
        batches_(plan_collage(code, zoom, execution)),
        samples_(static_cast<std::size_t>(height_) * width_, 128 * kGreyUnit),
        sums_(samples_.size()) {
    for (const MapBatch& batch : batches_) {
      for (const int row : {0, 1}) {
        for (const int column : {0, 1}) phases_[row][column] |= batch.phases[row][column];
      }
    }
  }

  View<std::int32_t> samples() { return {samples_.data(), height_, width_, width_}; }
  [[nodiscard]] View<const std::int32_t> result() const {
    return {samples_.data(), height_, width_, width_};
  }

  /// Applies every map once, and returns the largest change of a sample.
  std::int32_t step(const Execution& execution) {
    read(execution);
    return write(execution);
  }

  /// The first half of a step. Returns the largest change of a sum of four.
  std::int32_t read(const Execution& execution) {
    const int band = std::max(1, (1 << 18) / width_);
    std::vector<std::int32_t> changes((height_ + band - 1) / band);
    parallel_for(changes.size(), execution, [&](std::size_t index, Worker&) {
      const int first = static_cast<int>(index) * band;
      for (int y = first; y < std::min(first + band, height_); ++y)
        changes[index] = std::max(changes[index], sum_row(y));
    });
    return std::ranges::max(changes);
  }

 private:
  std::int32_t write(const Execution& execution) {
    std::vector<std::int32_t> changes(batches_.size());
    parallel_for(batches_.size(), execution, [&](std::size_t index, Worker&) {
      const MapBatch& batch = batches_[index];
      changes[index] =
          PYFIC_DISPATCH(apply_maps)(batch.maps.data(), batch.maps.size(), batch.runs.data(),
                                     removes_mean_, sums_.data(), samples_.data(), width_);
    });
    return std::ranges::max(changes);
  }

  std::int32_t sum_row(int y) {
    std::int32_t change = 0;
    const std::int32_t* upper = result().row(y);
    const std::int32_t* lower = result().row((y + 1) % height_);
    for (const int parity : {0, 1}) {
      if (!phases_[y % 2][parity]) continue;
      std::int32_t* sums = &sums_[y * width_ + parity * ((width_ + 1) / 2)];
      const int whole = (width_ - parity) / 2;
      change =
          std::max(change, PYFIC_DISPATCH(sum_quads)(upper + parity, lower + parity, whole, sums));
      const int last = width_ - 1;
      if (last % 2 != parity) continue;
      const std::int32_t wrapped = upper[last] + lower[last] + upper[0] + lower[0];
      change = std::max(change, std::abs(wrapped - sums[whole]));
      sums[whole] = wrapped;
    }
    return change;
  }

  int height_;
  int width_;
  bool removes_mean_;
  std::vector<MapBatch> batches_;
  std::array<std::array<bool, 2>, 2> phases_{};
  std::vector<std::int32_t> samples_;
  std::vector<std::int32_t> sums_;
};

void converge(Iterate& iterate, const Execution& execution) {
  std::int32_t least = kGreyWhite;
  for (int pass = 0, idle = 0; pass < kMostPasses && idle < kPatience; ++pass) {
    // The change falls geometrically, so its logarithm measures the progress.
    const double done =
        std::log(1.0 * kGreyWhite / least) / std::log(1.0 * kGreyWhite / kSettledChange);
    const std::int32_t change = iterate.step(execution.stage(done, done));
    if (change <= kSettledChange) return;
    idle = change < least ? 0 : idle + 1;
    least = std::min(least, change);
  }
}

/// The code whose ranges and domains are all half the size, if that is one.
std::optional<FractalCode> half_size(const FractalCode& code) {
  if (!code.labels.empty()) return std::nullopt;
  FractalCode half{code.height / 2, code.width / 2, code.pool, code.quantizer, code.maps, {}};
  for (Map& map : half.maps) {
    for (int* value : {&map.y, &map.x, &map.height, &map.width, &map.domain_y, &map.domain_x}) {
      if (*value % 2 != 0) return std::nullopt;
      *value /= 2;
    }
  }
  return half;
}

/// But for clipping, the attractor at half the size holds the 2 x 2 means of the attractor, and
/// those are all that a pass reads. So most passes can be made on a small picture.
void settle(Iterate& iterate, const FractalCode& code, int zoom, const Execution& execution) {
  const View<std::int32_t> samples = iterate.samples();
  const bool is_large = std::int64_t{samples.height} * samples.width >= kLeastHalvedPixels;
  const std::optional<FractalCode> half =
      is_large && zoom % 2 != 0 ? half_size(code) : std::nullopt;
  if (half || (is_large && zoom % 2 == 0)) {
    const Execution before = execution.stage(0, 0);
    Iterate coarse(half ? *half : code, half ? zoom : zoom / 2, before);
    settle(coarse, half ? *half : code, half ? zoom : zoom / 2, before);
    for (int y = 0; y < samples.height; ++y) {
      const std::int32_t* means = coarse.result().row(y / 2);
      std::int32_t* row = samples.row(y);
      for (const std::int32_t mean : std::span(means, samples.width / 2)) {
        *row++ = mean;
        *row++ = mean;
      }
    }
    // Unless the pass clips, it leaves the sums that the next would read as they were.
    iterate.step(execution.stage(0, 0));
    if (iterate.read(execution.stage(0, 0)) <= 4 * kSettledChange) return;
  }
  converge(iterate, execution);
}

/// Sets each sample of `target` to convert(the average of `source` over its area). The shares
/// are exact: a Resampler's rounded weights would change the pixels that stored codes decode to.
template <class Source, class Target, class Convert>
void average_areas(View<const Source> source, View<Target> target, const Execution& execution,
                   const Convert& convert) {
  const double area = static_cast<double>(source.height) * source.width;
  const bool same_size = source.height == target.height && source.width == target.width;
  parallel_for(target.height, execution, [&](std::size_t index, Worker&) {
    const auto y = static_cast<int>(index);
    if (same_size) {
      std::transform(source.row(y), source.row(y) + source.width, target.row(y), convert);
      return;
    }
    const auto under = [](std::int64_t cell, std::int64_t from, std::int64_t to, const auto& add) {
      for_each_overlap(cell * from, (cell + 1) * from, to, add);
    };
    std::vector<double> columns(source.width, 0.0);
    under(y, source.height, target.height, [&](int row, double share) {
      for (int x = 0; x < source.width; ++x) columns[x] += share * source(row, x);
    });
    for (int x = 0; x < target.width; ++x) {
      double total = 0;
      under(x, source.width, target.width,
            [&](int column, double share) { total += share * columns[column]; });
      target(y, x) = convert(total / area);
    }
  });
}

int grid_zoom(const FractalCode& code, View<std::uint8_t> picture) {
  require(picture.data != nullptr && picture.height >= 1 && picture.width >= 1,
          "the picture to render must not be empty");
  const int zoom =
      1 + std::max((picture.height - 1) / code.height, (picture.width - 1) / code.width);
  const std::int64_t height = std::int64_t{code.height} * zoom;
  const std::int64_t width = std::int64_t{code.width} * zoom;
  require(std::max(height, width) <= kMaxGridSide && height * width <= kMaxCodePixels,
          "scale is too large: the attractor would need over 2^31 pixels");
  return zoom;
}

/// NaN gives 0.
double clamp_grey(double level) { return level > 0 ? std::min(level, 255.0) : 0.0; }

}  // namespace

void render_attractor(const FractalCode& code, View<std::uint8_t> picture,
                      const Iteration& iteration, const Execution& execution) {
  validate(code);
  const int zoom = grid_zoom(code, picture);
  require(iteration.count.value_or(0) >= 0, "iterations must not be negative");
  const View<const float> start = iteration.start;
  const bool has_start = start.data != nullptr && start.height > 0 && start.width > 0;
  if (has_start && iteration.count == 0 && !iteration.smooths) {
    average_areas(start, picture, execution, [](double level) {
      return static_cast<std::uint8_t>(std::lround(clamp_grey(level)));
    });
    return;
  }

  const Execution before = execution.stage(0, 0);
  Iterate iterate(code, zoom, before);
  if (has_start) {
    average_areas(start, iterate.samples(), before, [](double level) {
      return static_cast<std::int32_t>(clamp_grey(level) * kGreyUnit);
    });
  }
  if (iteration.count) {
    const double passes = *iteration.count;
    for (int pass = 0; pass < *iteration.count; ++pass) {
      if (iterate.step(execution.stage(pass / passes, pass / passes)) == 0) break;
    }
  } else if (has_start || std::ranges::any_of(
                              code.maps, [](const Map& map) { return std::abs(map.scale) > 1; })) {
    converge(iterate, execution);  // Where it ends may depend on where it starts.
  } else {
    settle(iterate, code, zoom, execution);
  }
  if (iteration.smooths) smooth_edges(code, iterate.samples(), execution.stage(1, 1));
  average_areas(iterate.result(), picture, execution.stage(1, 1), [](auto sample) {
    return static_cast<std::uint8_t>((static_cast<std::int32_t>(sample) + kGreyUnit / 2) /
                                     kGreyUnit);
  });
}

}  // namespace pyfic
