#include "engine/patches/formulas.hpp"
#include "engine/patches/tree/keys.hpp"

namespace pyfic::patches::PYFIC_ISA {

PYFIC_FLATTEN void project(const PatchView& patch, double level, double scale, const double* basis,
                           float* key) {
  constexpr int kVectors = kKeyLength / kDoubles;
  // Two sums for each coefficient keep the adders busy.
  Doubles sums[2][kVectors];
  unroll<2 * kVectors>([&](int i) { sums[i / kVectors][i % kVectors] = Doubles(0); });
  LaneSum squares;
  const std::ptrdiff_t area = std::ptrdiff_t{patch.height} * patch.pitch;
  for (std::ptrdiff_t plane = 0; plane < patch.planes; ++plane) {
    const Doubles mean(patch.metric == Metric::kSsd ? level : patch.sums[plane] / patch.count);
    for (std::ptrdiff_t i = plane * area; i < (plane + 1) * area; i += kPatchLanes) {
      alignas(64) double samples[kPatchLanes];
      unroll<kPatchVectors>([&](int v) {
        const Doubles sample = (Doubles::load_aligned(patch.values + i + v * kDoubles) - mean) *
                               (Doubles::load_aligned(patch.weights + i + v * kDoubles) * scale);
        sample.store_aligned(samples + v * kDoubles);
        squares.parts[v] += sample * sample;
      });
      // Read back from memory, the samples are broadcast for nothing.
      const volatile double* sample = samples;
      for (int lane = 0; lane < kPatchLanes; lane += 2, basis += 2 * kKeyLength) {
        const Doubles pair[] = {Doubles(double{sample[lane]}), Doubles(double{sample[lane + 1]})};
        unroll<2 * kVectors>([&](int j) {
          sums[j / kVectors][j % kVectors] +=
              pair[j / kVectors] * Doubles::load_aligned(basis + j * kDoubles);
        });
      }
    }
  }
  alignas(64) double coefficients[kKeyLength];
  unroll<kVectors>(
      [&](int v) { (sums[0][v] + sums[1][v]).store_aligned(coefficients + v * kDoubles); });
  double rest = squares.total();
  for (int i = 0; i < kKeyLength - 1; ++i) {
    key[i] = static_cast<float>(coefficients[i]);
    rest -= coefficients[i] * coefficients[i];
  }
  key[kKeyLength - 1] = static_cast<float>(xsimd::sqrt(Doubles(rest > 0 ? rest : 0)).first());
}

}  // namespace pyfic::patches::PYFIC_ISA
