#include <xsimd/xsimd.hpp>

#include "base/hints.hpp"
#include "workbench/collage.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

// Most runs are 4 to 16 samples long, so four lanes serve better than the widest vector.
using RunInts = xsimd::make_sized_batch_t<std::int32_t, 4>;
using RunFloats = xsimd::make_sized_batch_t<float, 4>;
constexpr int kRunLanes = 4;

RunInts load(const std::int32_t* source, std::ptrdiff_t step) {
  if (step == 1) return RunInts::load_unaligned(source);
  if (step == -1)
    return xsimd::swizzle(RunInts::load_unaligned(source - 3),
                          xsimd::batch_constant<std::uint32_t, RunInts::arch_type, 3, 2, 1, 0>{});
  return {source[0], source[step], source[2 * step], source[3 * step]};
}

/// Rounds to a sample; `bias` already holds the half that makes truncation round.
RunInts map_samples(RunInts sums, RunFloats gain, RunFloats bias) {
  const RunFloats value = xsimd::to_float(sums) * gain + bias;
  return xsimd::to_int(
      xsimd::min(xsimd::max(value, RunFloats(0.0F)), RunFloats(float{kGreyWhite})));
}

/// Calls four(sums, row, column) along each row of a run, and one(sum, row, column) for the rest.
template <class Four, class One>
void for_each_sum(const Run run, const std::int32_t* sums, const Four& four, const One& one) {
  const std::ptrdiff_t step = run.source_step;
  for (std::ptrdiff_t row = 0; row < run.rows; ++row) {
    const std::int32_t* source = sums + run.source + row * run.source_row_step;
    std::ptrdiff_t i = 0;
    for (; i + kRunLanes <= run.length; i += kRunLanes) four(load(source + i * step, step), row, i);
    for (; i < run.length; ++i) one(source[i * step], row, i);
  }
}

float domain_mean(const RunMap& map, const Run* runs, const std::int32_t* sums) {
  using Totals = xsimd::batch<std::uint64_t, RunInts::arch_type>;
  Totals totals(0);
  std::uint64_t total = 0;
  for (const Run* run = runs; run != runs + map.runs; ++run) {
    for_each_sum(
        *run, sums,
        [&](RunInts four, auto...) {
          const Totals pairs = xsimd::bitwise_cast<std::uint64_t>(four);
          totals += (pairs & Totals(0xFFFFFFFF)) + (pairs >> 32);
        },
        [&](std::int32_t sum, auto...) { total += sum; });
  }
  total += xsimd::reduce_add(totals);
  return static_cast<float>(static_cast<double>(static_cast<std::int64_t>(total)) / map.pixels);
}

}  // namespace

std::int32_t sum_quads(const std::int32_t* upper, const std::int32_t* lower, int count,
                       std::int32_t* sums) {
  std::int32_t most = 0;
  for (std::ptrdiff_t i = 0; i < count; ++i) {
    const std::int32_t sum = (upper[2 * i] + lower[2 * i]) + (upper[2 * i + 1] + lower[2 * i + 1]);
    const std::int32_t change = sum > sums[i] ? sum - sums[i] : sums[i] - sum;
    most = change > most ? change : most;
    sums[i] = sum;
  }
  return most;
}

PYFIC_FLATTEN std::int32_t apply_maps(const RunMap* maps, std::size_t count, const Run* runs,
                                      bool removes_mean, const std::int32_t* sums,
                                      std::int32_t* picture, std::ptrdiff_t width) {
  RunInts change(0);
  for (const RunMap* map = maps; map != maps + count; ++map) {
    const float mean = removes_mean ? domain_mean(*map, runs, sums) : 0.0F;
    const RunFloats gain(map->gain);
    const RunFloats bias(map->bias - map->gain * mean + 0.5F);
    for (const Run* end = runs + map->runs; runs != end; ++runs) {
      std::int32_t* corner = picture + runs->target;
      for_each_sum(
          *runs, sums,
          [&](RunInts four, std::ptrdiff_t row, std::ptrdiff_t column) {
            std::int32_t* target = corner + row * width + column;
            const RunInts samples = map_samples(four, gain, bias);
            change = xsimd::max(change, xsimd::abs(samples - RunInts::load_unaligned(target)));
            samples.store_unaligned(target);
          },
          [&](std::int32_t sum, std::ptrdiff_t row, std::ptrdiff_t column) {
            std::int32_t& target = corner[row * width + column];
            const RunInts sample = map_samples(RunInts(sum), gain, bias);
            change = xsimd::max(change, xsimd::abs(sample - RunInts(target)));
            target = sample.first();
          });
    }
  }
  return xsimd::reduce_max(change);
}

}  // namespace pyfic::PYFIC_ISA
