#include "codec/pictures/eye/eye.hpp"

#include "codec/pictures/eye/masking.hpp"

namespace pyfic::codec {
namespace {

// The constants keep the detail of tinted scenes and the colours of a chart's markers, at the least
// cost in SSIMULACRA 2 on the training pictures. Variances are in squared 8-bit levels.

/// The most emphasis, by plane. Under a pure light it makes a chroma's steps about the luma's.
constexpr std::array<float, 3> kLightEmphases{1, 16, 12};
constexpr std::array<float, 3> kMarkEmphases{1, 6, 8};

/// Gives 0 up to `from`, and rises to 1 at `to`.
struct Ramp {
  float from;
  float to;

  float operator()(float value) const {
    return std::clamp((value - from) / (to - from), 0.0F, 1.0F);
  }
};

/// Judges one chroma beside its luma. An `area` is in blocks, and its measures run from 0 to 1.
class ColourDetail {
 public:
  ColourDetail(const std::array<BlockMoments, 3>& planes, int chroma)
      : planes_(planes), luma_(planes[0]), chroma_(planes[chroma]) {}

  /// How surely some part of the area lies under a coloured light.
  [[nodiscard]] float light_in(const Rect& area) const {
    float most = 0;
    for (int top = area.y; top < area.y + area.height; top += kPatchSide) {
      for (int left = area.x; left < area.x + area.width; left += kPatchSide)
        most = std::max(most, light_on_patch(top, left));
    }
    return most;
  }

  /// How surely the area holds a dot or a thin line whose colour is not its ground's.
  [[nodiscard]] float mark_in(const Rect& area) const {
    constexpr Ramp kStandsOut{4, 10};
    // A mark may spill into the next block, so its ground is taken from the one after.
    constexpr int kReach = 2;
    float most = 0;
    for (int y = area.y; y < area.y + area.height; ++y) {
      for (int x = area.x; x < area.x + area.width; ++x) {
        most = std::max({most, prominence(at(y, x), at(y - kReach, x), at(y + kReach, x)),
                         prominence(at(y, x), at(y, x - kReach), at(y, x + kReach))});
      }
    }
    return kStandsOut(most);
  }

 private:
  /// A light is judged over squares of this many blocks.
  static constexpr int kPatchSide = 4;

  /// The nearest block inside the tile.
  [[nodiscard]] std::size_t at(int row, int column) const {
    return std::size_t{1} * std::clamp(row, 0, luma_.rows - 1) * luma_.columns +
           std::clamp(column, 0, luma_.columns - 1);
  }

  [[nodiscard]] float light_on_patch(int top, int left) const {
    constexpr int kBlocks = kPatchSide * kPatchSide;
    constexpr float kFaintGrain = 0.5F;
    constexpr Ramp kShareOfGrain{0.45F, 0.7F};
    constexpr Ramp kSaturated{0.55F, 0.8F};
    const auto mean_of = [&](const auto& measure) {
      float sum = 0;
      for (int i = 0; i < kBlocks; ++i)
        sum += measure(at(top + i / kPatchSide, left + i % kPatchSide));
      return sum / kBlocks;
    };
    const float own = mean_of([&](std::size_t block) { return chroma_.grain(block); });
    const float luma = mean_of([&](std::size_t block) { return luma_.grain(block); });
    const float share = kShareOfGrain(own / (own + luma + kFaintGrain));
    if (share == 0) return 0;
    // A sensor's noise lies in the colour too, but on a dull ground it is not worth keeping.
    return share * kSaturated(mean_of([&](std::size_t block) { return saturation(block); }));
  }

  /// The spread of red, green and blue, over the greatest of them. Near black it fades.
  [[nodiscard]] float saturation(std::size_t block) const {
    constexpr float kNoColour = 128;
    constexpr float kNearBlack = 8;
    // This undoes to_eye_colours().
    const float blue_excess = 2 * (planes_[1].means[block] - kNoColour);
    const float red_excess = 2 * (planes_[2].means[block] - kNoColour);
    const float green = luma_.means[block] - (17 * red_excess + 5 * blue_excess) / 64;
    const auto [least, most] = std::minmax({green + red_excess, green, green + blue_excess});
    return (most - least) / (most + kNearBlack);
  }

  /// A block's contrast in colour with the ground on its two sides, over that ground's own
  /// contrast. An edge scores little, since its two sides differ.
  [[nodiscard]] float prominence(std::size_t block, std::size_t before, std::size_t after) const {
    constexpr float kFaintClutter = 2;
    const auto clutter = [&](const BlockMoments& plane) {
      const float slope = plane.means[after] - plane.means[before];
      return plane.grain(before) + plane.grain(after) + slope * slope;
    };
    const float offset = chroma_.means[block] - (chroma_.means[before] + chroma_.means[after]) / 2;
    return (chroma_.grain(block) + offset * offset) /
           (clutter(chroma_) + clutter(luma_) + kFaintClutter);
  }

  const std::array<BlockMoments, 3>& planes_;
  const BlockMoments& luma_;
  const BlockMoments& chroma_;
};

/// The blocks that a root touches.
Rect grain_blocks_of(const Rect& root) {
  return {root.y / kGrainSide, root.x / kGrainSide, std::max(root.height / kGrainSide, 1),
          std::max(root.width / kGrainSide, 1)};
}

}  // namespace

Emphases colour_emphases(std::span<const Plane> planes) {
  const std::array moments{BlockMoments(planes[0]), BlockMoments(planes[1]),
                           BlockMoments(planes[2])};
  const RootGrid grid({planes[0].height(), planes[0].width()});
  Emphases emphases;
  for (const int chroma : {1, 2}) {
    const ColourDetail detail(moments, chroma);
    for (int root = 0; root < grid.count(); ++root) {
      const Rect area = grain_blocks_of(grid[root].box());
      emphases[chroma].push_back(1 + std::max(detail.light_in(area) * (kLightEmphases[chroma] - 1),
                                              detail.mark_in(area) * (kMarkEmphases[chroma] - 1)));
    }
  }
  return emphases;
}

}  // namespace pyfic::codec
