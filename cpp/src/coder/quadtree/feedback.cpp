#include "coder/quadtree/feedback.hpp"

#include "base/isometry.hpp"
#include "base/parallel.hpp"
#include "workbench/geometry.hpp"
#include "workbench/iterate.hpp"
#include "workbench/smoothing.hpp"

namespace pyfic::coder {
namespace {

constexpr float kLevelsPerUnit = 1.0F / kGreyUnit;

/// Each pass doubles the detail, so these settle all but a few pixels.
Iterate rough_attractor(const FractalCode& code, const Execution& execution) {
  constexpr int kPasses = 7;
  Iterate whole(code, 1, execution);
  const std::optional<FractalCode> half_code = half_size(code);
  std::optional<Iterate> half;
  if (half_code) half.emplace(*half_code, 1, execution);
  for (int pass = 1; pass < kPasses; ++pass) (half ? *half : whole).step(execution);
  if (half) whole.start_from_half(*half);
  whole.step(execution);
  return whole;
}

/// What each 2 x 2 of the picture should gain for the sake of the ranges that copy it: the
/// transpose of the maps, applied to what those ranges lack. A domain at an odd place is taken to
/// lie at the even one before.
std::vector<float> trace_back_maps(const FractalCode& code, View<const float> lack, Shape half,
                                   const Execution& execution) {
  std::vector<float> sums(half.area());
  std::vector<float> weights(half.area());
  const bool removes_mean = std::holds_alternative<ScaleMean>(code.quantizer);
  Ticker ticker(execution, std::ssize(code.maps));
  for (const Map& map : code.maps) {
    ticker.tick();
    const Rect box{map.domain_y / 2, map.domain_x / 2, domain_height(map) / 2,
                   domain_width(map) / 2};
    const bool wraps = box.y + box.height > half.height || box.x + box.width > half.width;
    if (map.scale == 0 || wraps) continue;
    const View<const float> range = crop(lack, range_of(map));
    float mean = 0;
    for (int y = 0; y < range.height && removes_mean; ++y)
      mean = std::accumulate(range.row(y), range.row(y) + range.width, mean);
    mean /= static_cast<float>(shape_of(range).area());
    const Turned domain(crop(view_of(sums, half), box), static_cast<int>(map.isometry));
    const auto share = static_cast<float>(map.scale / 4);
    for (int y = 0; y < range.height; ++y) {
      for (int x = 0; x < range.width; ++x) domain(y, x) += share * (range(y, x) - mean);
    }
    for (int y = box.y; y < box.y + box.height; ++y) {
      for (float& weight :
           std::span(weights).subspan(std::ptrdiff_t{y} * half.width + box.x, box.width))
        weight += 4 * share * share;
    }
  }
  // Where many ranges copy one place, as on a drawing's lines, the sum of their wishes overshoots.
  constexpr float kMostWeight = 2;
  for (std::size_t i = 0; i < sums.size(); ++i)
    sums[i] *= kMostWeight / std::max(weights[i], kMostWeight);
  return sums;
}

std::uint8_t moved(std::uint8_t level, float goal, float share) {
  const float value = static_cast<float>(level) + share * (goal - static_cast<float>(level));
  // std::lround would keep the loops from being vectorized.
  return static_cast<std::uint8_t>(std::clamp((static_cast<int>(2 * value) + 1) / 2, 0, 255));
}

}  // namespace

double feed_back(const FractalCode& code, GrayView picture, std::span<std::uint8_t> target,
                 std::span<std::uint8_t> source, const Execution& execution) {
  // All maps change at once, so full steps would overshoot. These shares did best on photographs.
  constexpr float kSourceShare = 0.55F;
  constexpr float kTargetShare = 0.5F;
  constexpr float kCopiesShare = 0.5F;
  const Execution still = execution.stage(0, 0);
  const int height = code.height;
  const int width = code.width;
  const Iterate iterate = rough_attractor(code, still);
  const View<const std::int32_t> attractor = iterate.result();
  const std::vector<std::int32_t> owners = paint_labels(ranges_of(code.maps), height, width);
  const auto labels = view_of(owners, {height, width});

  std::vector<float> lack(owners.size());
  std::vector<double> errors(height);
  {
    std::vector<std::int32_t> smooth(attractor.data, attractor.data + owners.size());
    smooth_edges(labels, view_of(smooth, {height, width}), still);
    parallel_in_batches(height, 64, still, [&](std::size_t y) {
      const std::uint8_t* row = picture.row(static_cast<int>(y));
      float* lacks = &lack[y * width];
      const std::int32_t* decoded = &smooth[y * width];
      std::int64_t squares = 0;
      for (int x = 0; x < width; ++x) {
        lacks[x] = static_cast<float>(row[x] * kGreyUnit - decoded[x]) * kLevelsPerUnit;
        const int miss = row[x] - (decoded[x] + kGreyUnit / 2) / kGreyUnit;
        squares += miss * miss;
      }
      errors[y] = static_cast<double>(squares);
    });
  }
  trace_back_smoothing(labels, attractor, view_of(lack, {height, width}), still);
  const Shape half{(height + 1) / 2, (width + 1) / 2};
  const std::vector<float> for_copies =
      trace_back_maps(code, view_of(lack, {height, width}), half, still);

  parallel_in_batches(height, 64, execution, [&](std::size_t y) {
    const float* copies = &for_copies[y / 2 * half.width];
    const std::int32_t* decoded = attractor.data + y * width;
    float* wishes = &lack[y * width];
    std::uint8_t* sources = &source[y * width];
    std::uint8_t* targets = &target[y * width];
    const int count = width;
    for (int x = 0; x < count; ++x) wishes[x] += kCopiesShare * copies[x / 2];
    for (int x = 0; x < count; ++x) {
      const float level = static_cast<float>(decoded[x]) * kLevelsPerUnit;
      sources[x] = moved(sources[x], level, kSourceShare);
      targets[x] = moved(targets[x], level + wishes[x], kTargetShare);
    }
  });
  return std::accumulate(errors.begin(), errors.end(), 0.0);
}

std::vector<std::size_t> restless_maps(const FractalCode& code, const Execution& execution) {
  // Noise of up to 64 levels must fall to 2 within these passes: by a twentieth in each.
  constexpr int kMostPasses = 64;
  constexpr int kPassesAtOnce = 4;
  constexpr std::int32_t kMidGrey = 128 * kGreyUnit;
  constexpr std::int32_t kCalm = 2 * kGreyUnit;
  const bool removes_mean = std::holds_alternative<ScaleMean>(code.quantizer);
  // Without its mean, a domain's values may lie twice as far from 0.
  const double contracting = removes_mean ? 0.5 : 1;
  const auto contracts = [&](const Map& map) { return std::abs(map.scale) < contracting; };
  if (std::ranges::all_of(code.maps, contracts)) return {};

  // With these offsets mid-grey stays as it is, and the rest is the disturbance alone.
  FractalCode linear = half_size(code).value_or(code);
  for (Map& map : linear.maps) map.offset = removes_mean ? 128 : 128 * (1 - map.scale);
  Iterate iterate(linear, 1, execution);
  const View<std::int32_t> samples = iterate.samples();
  const std::span all(samples.data, shape_of(samples).area());
  std::uint32_t noise = 1;
  for (std::int32_t& sample : all) {
    noise = noise * 1664525 + 1013904223;
    sample = kMidGrey / 2 + static_cast<std::int32_t>(noise >> 11);
  }
  const auto is_disturbed = [](std::int32_t sample) { return std::abs(sample - kMidGrey) > kCalm; };
  for (int pass = 1; pass <= kMostPasses; ++pass) {
    iterate.step(execution);
    if (pass % kPassesAtOnce == 0 && std::ranges::none_of(all, is_disturbed)) return {};
  }
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < linear.maps.size(); ++row) {
    const View<std::int32_t> range = crop(samples, range_of(linear.maps[row]));
    bool is_restless = false;
    for (int y = 0; y < range.height; ++y)
      is_restless |= std::any_of(range.row(y), range.row(y) + range.width, is_disturbed);
    if (is_restless && !contracts(linear.maps[row])) rows.push_back(row);
  }
  return rows;
}

}  // namespace pyfic::coder
