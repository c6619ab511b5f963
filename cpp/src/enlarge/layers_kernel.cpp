#include "base/vectors.hpp"
#include "enlarge/layers.hpp"

namespace pyfic::enlarging::PYFIC_ISA {

// Each lane sums in order and without fusing, so every instruction set rounds alike.
void apply_layer(const Layer& layer) {
  constexpr std::ptrdiff_t kLanes = kFloats;
  const std::ptrdiff_t columns = layer.columns;
  for (std::ptrdiff_t x = 0; x < columns; x += 4 * kLanes) {
    const float* weight = layer.weights;
    for (int output = 0; output < layer.output_count; ++output) {
      Floats sums[4] = {0, 0, 0, 0};
      for (int input = 0; input < layer.input_count; ++input, ++weight) {
        const float* values = layer.inputs + input * columns + x;
        for (int i = 0; i < 4; ++i)
          sums[i] += *weight * Floats::load_unaligned(values + i * kLanes);
      }
      for (int i = 0; i < 4; ++i) {
        (layer.is_rectified ? xsimd::max(sums[i], Floats(0)) : sums[i])
            .store_unaligned(layer.outputs + output * columns + x + i * kLanes);
      }
    }
  }
}

}  // namespace pyfic::enlarging::PYFIC_ISA
