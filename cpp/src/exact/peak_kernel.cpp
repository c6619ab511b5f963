#include "base/unroll.hpp"
#include "exact/peak.hpp"
#include "sieve/bytes.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

/// Enough independent sums to hide an operation's latency, and few enough for 16 registers.
constexpr int kChains = 14;

/// Volatile values keep the compiler from working the loop out, or dropping it.
template <class Batch, class Step>
PYFIC_FLATTEN std::int64_t spin(int rounds, const Step& step) {
  volatile typename Batch::value_type unknown = 0;
  const Batch factor(unknown);
  Batch sums[kChains];
  unroll<kChains>([&](int i) { sums[i] = Batch(unknown); });
  for (int round = 0; round < rounds; ++round) {
    unroll<kChains>([&](int i) { sums[i] = step(sums[i], factor); });
  }
  unroll<kChains>([&](int i) { unknown = sums[i].first(); });
  return std::int64_t{rounds} * kChains * Batch::size;
}

}  // namespace

std::int64_t multiply_in_registers(bool on_bytes, int rounds) {
  using Floats = xsimd::batch<float>;
  if (!on_bytes)
    return spin<Floats>(rounds, [](Floats sum, Floats x) { return xsimd::fma(x, sum, x); });
  return 2 *
         spin<Shorts>(rounds, [](Shorts sum, Shorts x) { return sum + multiply_bytes(sum, x); });
}

}  // namespace pyfic::PYFIC_ISA
