#include "pyfic/attractor.hpp"

#include "base/parallel.hpp"
#include "base/require.hpp"
#include "base/resample.hpp"
#include "workbench/iterate.hpp"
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
    iterate.start_from_half(coarse);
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
  if (iteration.smooths) {
    const std::vector<std::int32_t> labels = range_labels(code);
    smooth_edges(view_of(labels, shape_of(code)), iterate.samples(), execution.stage(1, 1));
  }
  average_areas(iterate.result(), picture, execution.stage(1, 1), [](auto sample) {
    return static_cast<std::uint8_t>((static_cast<std::int32_t>(sample) + kGreyUnit / 2) /
                                     kGreyUnit);
  });
}

}  // namespace pyfic
