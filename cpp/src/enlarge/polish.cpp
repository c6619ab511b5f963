#include "enlarge/detail.hpp"

#include "enlarge/layers.hpp"

namespace pyfic::enlarging {
namespace {

/// The network sees 5 x 5 pixels less the middle one, and the differences in the middle 3 x 3.
constexpr int kReach = 2;
constexpr int kInputs = 25 + 9 * 3;
constexpr int kHidden = 48;
/// How the four pixels of a doubled one differ: across, down and diagonally.
constexpr int kDifferences = 3;
constexpr std::array<std::array<float, 4>, kDifferences> kSigns = {
    {{1, -1, 1, -1}, {1, 1, -1, -1}, {1, -1, -1, 1}}};

/// In units of 1/1024, by layer, then by output, then by input. tools/train_enlarger.py fitted them
/// to 74 photographs of the CID22 training set.
constexpr std::int16_t kWeights[] = {
#include "enlarge/polish_weights.inc"
};
static_assert(std::size(kWeights) == std::size_t{kInputs + kHidden + kDifferences} * kHidden);

float& quarter(Raster& large, int y, int x, int index) {
  return large.row(2 * y + index / 2)[2 * x + index % 2];
}

/// Writes a row of `plane`, moved by (dy, dx), with its border repeated.
void shift_row(const Raster& plane, int y, int dy, int dx, float* target) {
  const float* row = plane.row(std::clamp(y + dy, 0, plane.height - 1));
  for (int x = 0; x < plane.width; ++x) target[x] = row[std::clamp(x + dx, 0, plane.width - 1)];
}

}  // namespace

void polish(const Raster& plane, Raster& large) {
  std::vector<Raster> differences(kDifferences, Raster(plane.height, plane.width));
  for (int kind = 0; kind < kDifferences; ++kind) {
    for (int y = 0; y < plane.height; ++y) {
      for (int x = 0; x < plane.width; ++x) {
        for (int i = 0; i < 4; ++i)
          differences[kind].row(y)[x] += kSigns[kind][i] * quarter(large, y, x, i) / 4;
      }
    }
  }
  std::vector<float> weights(std::size(kWeights));
  std::ranges::transform(kWeights, weights.begin(), [](float unit) { return unit / 1024; });
  const float* second = weights.data() + std::ptrdiff_t{kInputs} * kHidden;
  const float* third = second + std::ptrdiff_t{kHidden} * kHidden;
  const int columns = (plane.width + kLayerColumns - 1) / kLayerColumns * kLayerColumns;
  Raster inputs(kInputs, columns);
  Raster hidden(kHidden, columns);
  Raster deeper(kHidden, columns);
  Raster outputs(kDifferences, columns);
  const auto apply = PYFIC_DISPATCH(apply_layer);
  for (int y = 0; y < plane.height; ++y) {
    int input = 0;
    for (int dy = -kReach; dy <= kReach; ++dy) {
      for (int dx = -kReach; dx <= kReach; ++dx, ++input) {
        shift_row(plane, y, dy, dx, inputs.row(input));
        for (int x = 0; x < plane.width; ++x) inputs.row(input)[x] -= plane.row(y)[x];
      }
    }
    for (const Raster& difference : differences) {
      for (int i = 0; i < 9; ++i)
        shift_row(difference, y, i / 3 - 1, i % 3 - 1, inputs.row(input++));
    }
    apply({weights.data(), inputs.row(0), hidden.row(0), kInputs, kHidden, columns, true});
    apply({second, hidden.row(0), deeper.row(0), kHidden, kHidden, columns, true});
    apply({third, deeper.row(0), outputs.row(0), kHidden, kDifferences, columns, false});
    for (int kind = 0; kind < kDifferences; ++kind) {
      for (int x = 0; x < plane.width; ++x) {
        for (int i = 0; i < 4; ++i)
          quarter(large, y, x, i) += kSigns[kind][i] * outputs.row(kind)[x];
      }
    }
  }
}

}  // namespace pyfic::enlarging
