#include "base/vectors.hpp"
#include "engine/index/frequencies.hpp"

namespace pyfic::indexed::PYFIC_ISA {
namespace {

constexpr int kRowVectors = kPanelLanes / kFloats;

/// Spoils `line`. Nothing is fused, so every CPU builds the same tree.
void transform_line(Cosines cosines, PanelRow<float>* line, std::ptrdiff_t length,
                    PanelRow<float>* target, std::ptrdiff_t stride) {
  for (std::ptrdiff_t i = 0; i < length / 2; ++i) {
    unroll<kRowVectors>([&](int v) {
      const Floats front = vector_of(line[i], v);
      const Floats back = vector_of(line[length - 1 - i], v);
      set_vector(line[i], v, front + back);
      set_vector(line[length - 1 - i], v, front - back);
    });
  }
  const std::ptrdiff_t half = (length + 1) / 2;
  for (std::ptrdiff_t even = 0; even < cosines.count; even += 2) {
    const float* weights = cosines.matrix + even * half;
    Floats sums[2][kRowVectors];
    unroll<kRowVectors>([&](int v) { sums[0][v] = sums[1][v] = Floats(0); });
    for (std::ptrdiff_t i = 0; i < half; ++i) {
      unroll<kRowVectors>([&](int v) {
        sums[0][v] += weights[i] * vector_of(line[i], v);
        sums[1][v] += weights[half + i] * vector_of(line[length - 1 - i], v);
      });
    }
    unroll<kRowVectors>([&](int v) {
      set_vector(target[even * stride], v, sums[0][v]);
      if (even + 1 < cosines.count) set_vector(target[(even + 1) * stride], v, sums[1][v]);
    });
  }
}

}  // namespace

PYFIC_FLATTEN void transform_panel(const Panel& panel, Cosines down, Cosines across,
                                   PanelRow<float>* work, PanelRow<float>* coefficients,
                                   int stride) {
  const std::ptrdiff_t height = panel.height;
  const int width = panel.width;
  const PanelRow<std::int32_t>* pairs = panel.pairs;
  PanelRow<float>* columns = work + width + 1;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; x += 2, ++pairs) {
      unroll<kRowVectors>([&](int v) {
        const Ints pair = vector_of(*pairs, v);
        set_vector(work[x], v, xsimd::to_float(pair << 16 >> 16));
        set_vector(work[x + 1], v, xsimd::to_float(pair >> 16));
      });
    }
    transform_line(across, work, width, columns + y, height);
  }
  for (int x = 0; x < across.count; ++x)
    transform_line(down, columns + x * height, height, coefficients + x, stride);
}

}  // namespace pyfic::indexed::PYFIC_ISA
