#include <xsimd/xsimd.hpp>

#include "workbench/collage.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

// Most runs are 4 to 16 samples long, so four lanes serve better than the widest vector.
using RunInts = xsimd::make_sized_batch_t<std::int32_t, 4>;
using RunFloats = xsimd::make_sized_batch_t<float, 4>;
constexpr int kRunLanes = 4;

RunInts load(const std::int32_t* source, std::ptrdiff_t step) {
  if (step == 1) return RunInts::load_unaligned(source);
  return {source[0], source[step], source[2 * step], source[3 * step]};
}

/// Rounds to a sample; `bias` already holds the half that makes truncation round.
RunInts map_samples(RunInts sums, RunFloats gain, RunFloats bias) {
  const RunFloats value = xsimd::to_float(sums) * gain + bias;
  return xsimd::to_int(
      xsimd::min(xsimd::max(value, RunFloats(0.0F)), RunFloats(float{kGreyWhite})));
}

float domain_mean(const RunMap& map, const Run* runs, const std::int32_t* sums) {
  std::int64_t total = 0;
  for (const Run* run = runs; run != runs + map.runs; ++run) {
    const std::int32_t* source = sums + run->source;
    const std::ptrdiff_t step = run->source_step;
    int i = 0;
    for (; i + kRunLanes <= run->length; i += kRunLanes) {
      total += xsimd::reduce_add(load(source + i * step, step));
    }
    for (; i < run->length; ++i) total += source[i * step];
  }
  return static_cast<float>(static_cast<double>(total) / map.pixels);
}

}  // namespace

void sum_quads(const std::int32_t* upper, const std::int32_t* lower, int count,
               std::int32_t* sums) {
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    sums[i] = (upper[2 * i] + lower[2 * i]) + (upper[2 * i + 1] + lower[2 * i + 1]);
  }
}

std::int32_t apply_maps(const RunMap* maps, std::size_t count, const Run* runs, bool removes_mean,
                        const std::int32_t* sums, std::int32_t* picture) {
  RunInts change(0);
  for (const RunMap* map = maps; map != maps + count; ++map) {
    const float mean = removes_mean ? domain_mean(*map, runs, sums) : 0.0F;
    const RunFloats gain(map->gain);
    const RunFloats bias(map->bias - map->gain * mean + 0.5F);
    for (const Run* end = runs + map->runs; runs != end; ++runs) {
      const std::int32_t* source = sums + runs->source;
      const std::ptrdiff_t step = runs->source_step;
      const int length = runs->length;
      std::int32_t* target = picture + runs->target;
      int i = 0;
      for (; i + kRunLanes <= length; i += kRunLanes) {
        const RunInts samples = map_samples(load(source + i * step, step), gain, bias);
        change = xsimd::max(change, xsimd::abs(samples - RunInts::load_unaligned(target + i)));
        samples.store_unaligned(target + i);
      }
      for (; i < length; ++i) {
        const RunInts sample = map_samples(RunInts(source[i * step]), gain, bias);
        change = xsimd::max(change, xsimd::abs(sample - RunInts(target[i])));
        target[i] = sample.first();
      }
    }
  }
  return xsimd::reduce_max(change);
}

}  // namespace pyfic::PYFIC_ISA
