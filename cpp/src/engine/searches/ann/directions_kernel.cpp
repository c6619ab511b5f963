// Neighbouring domains are a vector's lanes. Nothing is fused, so every CPU gets the same keys.

#include "engine/index/strike_pose.hpp"
#include "engine/searches/ann/directions.hpp"

namespace pyfic::ann::PYFIC_ISA {
namespace {

/// The sum of a line, its products with the waves, and the sum of its squares about its mean.
struct LineSums {
  Floats products[kKeySide];
  Floats spread;
};

/// Samples are taken less the first, so that bright blocks round no worse than dark ones.
template <class Load>
LineSums sum_line(const Waves& waves, const Load& load) {
  const Floats base = load(0);
  LineSums sums{{0, 0, 0, 0}, 0};
  const float* cosines = waves.cosines;
  // Cosines are symmetric or antisymmetric about the middle.
  for (int front = 0, back = waves.length - 1; front <= back; ++front, --back, cosines += 3) {
    const Floats near = load(front) - base;
    const Floats far = front < back ? load(back) - base : Floats(0);
    sums.products[0] += near + far;
    sums.products[1] += (near - far) * cosines[0];
    sums.products[2] += (near + far) * cosines[1];
    sums.products[3] += (near - far) * cosines[2];
    sums.spread += near * near + far * far;
  }
  const auto length = static_cast<float>(waves.length);
  sums.spread -= sums.products[0] * sums.products[0] * (1 / length);
  sums.products[0] += base * length;
  return sums;
}

/// The words of the domains whose columns' sums start at `columns`, with poses for places.
void describe_lanes(const KeyRecipe& recipe, const float* columns, std::ptrdiff_t stride,
                    Ints* words) {
  const auto height = static_cast<float>(recipe.down.length);
  const float area = height * static_cast<float>(recipe.across.length);
  Floats key[kKeyBytes];
  Floats spread;
  unroll<kWorkRows>([&](int row) {
    const LineSums sums = sum_line(
        recipe.across, [&](int x) { return Floats::load_unaligned(columns + row * stride + x); });
    if (row == 0) spread = sums.spread * (1 / height);
    if (row == kKeySide) spread += sums.products[0];
    if (row < kKeySide)
      unroll<kKeySide>([&](int k) { key[row * kKeySide + k] = sums.products[k]; });
  });
  // Samples are sums of four.
  const Floats norm = xsimd::max(xsimd::sqrt(spread * (1 / (16 * area))), Floats(0x1p-24F));
  const Floats factor = xsimd::select(spread > 0, kKeyUnit / (4 * area) / norm, Floats(0));
  Floats rest = xsimd::select(spread > 0, Floats(kKeyUnit * kKeyUnit), Floats(0));
  unroll<kKeyBytes - 1>([&](int k) {
    key[k + 1] *= factor;
    rest -= key[k + 1] * key[k + 1];
  });
  key[0] = recipe.has_rest ? xsimd::sqrt(xsimd::max(rest, Floats(0))) : Floats(0);
  words[kKeyWords + 1] =
      pyfic::PYFIC_ISA::strike_pose(recipe.symmetries, kKeySide, kKeySide,
                                    [&](int y, int x) -> Floats& { return key[y * kKeySide + x]; });
  Floats energy(0);
  unroll<kKeyBytes>([&](int k) {
    const Ints rounded = xsimd::nearbyint_as_int(key[k]);
    energy += xsimd::to_float(rounded) * xsimd::to_float(rounded);
    words[k / 4] = k % 4 == 0 ? rounded + 128 : words[k / 4] | (rounded + 128) << (8 * (k % 4));
  });
  const Floats inverse = xsimd::select(energy > 0, kLengthUnit / xsimd::sqrt(energy), Floats(0));
  const Ints bits = xsimd::bitwise_cast<std::int32_t>(norm) - kLeastNormBits;
  words[kKeyWords] = bits >> kNormShift << 16 | xsimd::nearbyint_as_int(inverse);
}

}  // namespace

PYFIC_FLATTEN void describe_run(const KeyRecipe& recipe, const DomainRun& run, float* work,
                                std::uint32_t* words) {
  const std::ptrdiff_t last = std::ptrdiff_t{run.count - 1} * run.pitch;
  const std::ptrdiff_t width = last + recipe.across.length;
  const std::ptrdiff_t stride = width + kWorkSlack;
  for (std::ptrdiff_t x = 0; x < width; x += kFloats) {
    const LineSums sums = sum_line(recipe.down, [&](std::ptrdiff_t y) {
      return xsimd::to_float(load_ints(run.samples + y * run.stride + x));
    });
    unroll<kWorkRows>([&](int row) {
      (row < kKeySide ? sums.products[row] : sums.spread).store_unaligned(work + row * stride + x);
    });
  }
  std::uint32_t number = run.number;
  for (std::ptrdiff_t x = 0; x <= last;) {
    Ints vectors[kDomainWords];
    describe_lanes(recipe, work + x, stride, vectors);
    alignas(64) std::int32_t lanes[kDomainWords][kFloats];
    unroll<kDomainWords>([&](int word) { vectors[word].store_aligned(lanes[word]); });
    for (int lane = 0; lane < kFloats && x <= last; lane += run.pitch, x += run.pitch) {
      unroll<kDomainWords>([&](int word) { words[word] = lanes[word][lane]; });
      words[kDomainWords - 1] |= number << kPoseBits;
      number += run.number_step;
      words += std::ptrdiff_t{kDomainWords} * run.number_step;
    }
  }
}

}  // namespace pyfic::ann::PYFIC_ISA
