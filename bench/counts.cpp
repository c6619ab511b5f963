// What the benchmarks need and the wheel does not. native.py builds and runs it.
//
//     pyfic_counts peak floats|bytes               multiply-adds a second, with nothing else to do
//     pyfic_counts operations METHOD PLANE RANGE   see count_operations()

#include <algorithm>
#include <chrono>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/vectors.hpp"
#include "pyfic/correlate.hpp"

namespace pyfic {
namespace {

/// Enough independent sums to hide an operation's latency, and few enough for 16 registers.
constexpr int kChains = 14;
constexpr int kRounds = 1'000'000;

/// Volatile values keep the compiler from working the loop out, or dropping it.
template <class Batch, class Step>
PYFIC_FLATTEN void spin(const Step& step) {
  volatile typename Batch::value_type unknown = 0;
  const Batch factor(unknown);
  Batch sums[kChains];
  unroll<kChains>([&](int i) { sums[i] = Batch(unknown); });
  for (int round = 0; round < kRounds; ++round) {
    unroll<kChains>([&](int i) { sums[i] = step(sums[i], factor); });
  }
  unroll<kChains>([&](int i) { unknown = sums[i].first(); });
}

template <class Batch, class Step>
double lanes_a_second(const Step& step) {
  double best = 0;
  for (int run = 0; run < 50; ++run) {
    const auto start = std::chrono::steady_clock::now();
    spin<Batch>(step);
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    best = std::max(best, 1.0 * kRounds * kChains * Batch::size / time.count());
  }
  return best;
}

double answer(const std::vector<std::string>& words) {
  if (words.size() == 4 && words[0] == "operations")
    return static_cast<double>(
        count_operations(words[1], std::stoi(words[2]), std::stoi(words[3])));
  if (words.size() != 2 || words[0] != "peak")
    throw std::invalid_argument("see the usage in counts.cpp");
  if (words[1] == "floats")
    return lanes_a_second<Floats>([](Floats sum, Floats x) { return xsimd::fma(x, sum, x); });
  return 2 *
         lanes_a_second<Shorts>([](Shorts sum, Shorts x) { return sum + multiply_bytes(sum, x); });
}

}  // namespace
}  // namespace pyfic

int main(int count, char** arguments) try {
  std::cout << std::fixed << pyfic::answer({arguments + 1, arguments + count}) << '\n';
} catch (const std::exception& error) {
  std::cerr << "pyfic_counts: " << error.what() << '\n';
  return 1;
}
