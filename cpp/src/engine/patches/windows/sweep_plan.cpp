#include "engine/patches/windows/sweep_plan.hpp"

#include "engine/patches/methods.hpp"

namespace pyfic::patches {
namespace {

/// A window of up to this many offsets is one block.
constexpr int kMostOffsets = 4096;
/// To keep cancelling prompt, one patch compares at most this many samples in a block, and a tile's
/// block takes at most this many nanoseconds.
constexpr double kMostComparisons = 2e8;
constexpr double kLongestSweep = 2e7;

// Nanoseconds on one core, fitted to `python -m bench nearest_methods`.

/// To compare one cell for one candidate: of two bytes, a float, a double, or a double that is
/// centred.
constexpr double kPairTap = 0.17;
constexpr double kFloatTap = 0.13;
constexpr double kDoubleTap = 0.25;
constexpr double kCentredTap = 0.5;
/// For each candidate: to add one strip to its sum, to offer it, and to centre its sum by moments.
constexpr double kStripSum = 0.04;
constexpr double kOffer = 0.2;
constexpr double kCentring = 3;
constexpr double kCentringChannel = 0.8;
/// To write a patch's answers, and each of those.
constexpr double kWritePatch = 100;
constexpr double kWriteAnswer = 40;

Shape block_for(const Problem& problem, const Strips& strips) {
  // The patches of a tile have different offsets near the edges, so all within the radius count.
  const auto offsets = [&](int radius, int own, int theirs) {
    return std::min(2 * radius + 1, theirs + (problem.is_scattered() ? 0 : own - 1));
  };
  const Shape window{offsets(problem.radius.height, problem.image.height - problem.shape.height + 1,
                             problem.corners.height),
                     offsets(problem.radius.width, problem.image.width - problem.shape.width + 1,
                             problem.corners.width)};
  const int most =
      static_cast<int>(std::clamp<double>(kMostComparisons / problem.samples(), 64, kMostOffsets));
  if (window.area() <= most) return window;
  // Shared strips should stay in the first-level cache, but each block that is offered costs more
  // with a larger k.
  const int area = std::min(most, strips.per_patch == 1 ? 2048 : (problem.kept == 1 ? 512 : 1024));
  const int width = std::min(window.width, std::max(area / std::min(window.height, 16), 16));
  return {std::min(window.height, area / width), width};
}

/// Whether floats hold the samples and their squares, and sums need not be exact.
bool suits_floats(const Problem& problem) {
  const auto is_double = [](const Pixels& pixels) {
    return std::holds_alternative<const double*>(pixels.data);
  };
  return !problem.has_integers() && !is_double(problem.image) && !is_double(problem.source) &&
         (problem.peak == 0 || (problem.peak > 1e-8 && problem.peak < 1e15));
}

}  // namespace

SweepPlan::SweepPlan(const Problem& problem) {
  const PatchSearch& search = problem.search;
  const auto [height, width] = problem.shape;
  // The area times a sum of squares, and such a sum along a whole row, must be exact in a double.
  uses_moments = problem.is_centred() && search.mask.empty() && problem.has_integers() &&
                 problem.samples() * height * width < (problem.has_bytes() ? 0x1p36 : 0x1p18) &&
                 1.0 * height * std::max(problem.image.width, problem.source.width) <
                     (problem.has_bytes() ? 0x1p36 : 0x1p20);
  const bool is_additive = !problem.is_centred() || uses_moments;
  const int stride = search.stride;
  const bool overlaps = is_additive && !problem.is_scattered() && problem.size() > 1;
  const bool could_carry = overlaps && 2 * stride < height;
  if (search.metric != Metric::kSad) {
    rows_in_cell = is_additive && problem.has_small_byte_sums() ? 2 : 1;
  } else if (problem.has_bytes()) {
    rows_in_cell = could_carry && problem.samples() * 255 < 0xFFFF ? 2 : 8;
  }

  const int strip = overlaps && stride < width ? std::gcd(stride, width) : width;
  const bool carries = could_carry && rows_in_cell == 2;
  strips = strip == width ? Strips{width, stride, 1, 1, carries}
                          : Strips{strip, strip, width / strip, stride / strip, carries};
  gap = carries ? -height : (height + rows_in_cell - 1) / rows_in_cell;
  block = block_for(problem, strips);

  const double taps = 1.0 * problem.image.channels * (carries ? stride : gap) * strips.width;
  // Sums of fewer than 1024 floats, none negative, are right to 0.007%.
  uses_floats = is_additive && suits_floats(problem) && taps + strips.per_patch < 1024;
  const double per_tap = rows_in_cell == 2
                             ? kPairTap
                             : (uses_floats ? kFloatTap : (is_additive ? kDoubleTap : kCentredTap));
  const double per_candidate =
      strips.per_step * taps * per_tap + kStripSum * strips.per_patch + kOffer +
      (uses_moments ? kCentring + kCentringChannel * problem.image.channels : 0);
  const auto candidates = static_cast<double>(problem.window_size().area());

  // Tiles are bounded by their time, their lists, their carried sums and their pixels.
  const auto offsets = static_cast<double>(block.area());
  const double most = std::min(kLongestSweep / (offsets * per_candidate),
                               (offsets >= candidates ? 1 << 18 : 1 << 16) / (problem.kept + 4.0));
  const double most_columns = carries ? 65536 / offsets / strips.per_step : 64;
  const auto side = [&](double limit, int patch_side) {
    const double worthwhile = std::max(limit, 3.0 * patch_side / stride);
    return std::max(static_cast<int>(std::min(
                        {worthwhile, most, (strips.per_patch > 1 ? 384.0 : 160.0) / stride})),
                    1);
  };
  tile.width = problem.is_scattered() ? 1 : side(std::min(most_columns, 64.0), width);
  tile.height =
      problem.is_scattered() ? 1 : side(std::min(most / tile.width, 96.0), carries ? height : 0);
  // Even tiles leave no sliver to pay for a whole margin.
  const auto evened = [](int length, int whole) {
    const int count = (whole + length - 1) / length;
    return (whole + count - 1) / count;
  };
  tile = {evened(tile.height, problem.grid.height), evened(tile.width, problem.grid.width)};

  // A tile's first row and column share nothing.
  const double rows = carries ? stride + (height - stride) / static_cast<double>(tile.height) : gap;
  const double columns =
      strips.per_step + (strips.per_patch - strips.per_step) / static_cast<double>(tile.width);
  const double starting =
      (problem.image.channels * rows * strips.width * columns - strips.per_step * taps) * per_tap;
  cost = static_cast<double>(problem.size()) *
         (candidates * (per_candidate + starting) + kWritePatch + kWriteAnswer * problem.kept);
}

double windows_cost(const Problem& problem) { return SweepPlan(problem).cost; }

}  // namespace pyfic::patches
