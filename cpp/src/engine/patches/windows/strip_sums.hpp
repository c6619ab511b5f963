#pragma once

// For the sweep's kernel only: a strip's sums at kSweptVectors vectors of offsets, for each metric.

#include "engine/patches/formulas.hpp"
#include "engine/patches/windows/sweep.hpp"

namespace pyfic::patches {
namespace {

template <class Cell>
struct Strip {
  const Cell* values;
  const Cell* weights;
  /// For each vector of offsets.
  const Cell* sources[kSweptVectors];
  const Tap<Cell>* taps;
  int tap_count;
  int planes;

  [[nodiscard]] Cell weight(const Tap<Cell>* tap) const {
    if constexpr (std::is_integral_v<Cell>) {
      return weights == nullptr ? tap->weight : weights[tap->in_image] & tap->weight;
    } else {
      return weights == nullptr ? 1 : weights[tap->in_image];
    }
  }
};

struct SquaredPairs {
  using Cell = PairCell;
  using Sum = Ints;

  /// Adds to `sums`.
  static void add(const Strip<Cell>& strip, Sum* sums) {
    for (const Tap<Cell>* tap = strip.taps; tap < strip.taps + strip.tap_count; ++tap) {
      const Cell weight = strip.weight(tap);
      if (weight == 0) continue;
      const Shorts weights = broadcast(weight);
      const Shorts value = broadcast(strip.values[tap->in_image]);
      unroll<kSweptVectors>([&](int v) {
        const auto cells = xsimd::batch<Cell>::load_unaligned(strip.sources[v] + tap->in_source);
        const Shorts gap = value - xsimd::bitwise_cast<std::int16_t>(cells);
        sums[v] += multiply_pairs(gap, gap * weights);
      });
    }
  }

  /// Sets the sums of kStackedVectors rows of offsets. Going down a column of taps, each vector
  /// takes over the cells of the one below it.
  static void stack(const Sweep<Cell>& job, const Strip<Cell>& strip, const Cell* source,
                    Sum* sums) {
    unroll<kStackedVectors>([&](int v) { sums[v] = Sum(0); });
    const auto load = [](const Cell* cells) {
      return xsimd::bitwise_cast<std::int16_t>(xsimd::batch<Cell>::load_unaligned(cells));
    };
    for (int column = 0; column < strip.planes * job.strips.width; ++column) {
      const int x = column % job.strips.width;
      const Tap<Cell>& top = strip.taps[(column - x) * job.stacked_rows + x];
      const Cell* own = strip.values + top.in_image;
      const Cell* next = source + top.in_source;
      Shorts cells[kStackedVectors];
      unroll<kStackedVectors - 1>(
          [&](int v) { cells[v + 1] = load(next + v * job.source_stride); });
      next += (kStackedVectors - 1) * job.source_stride;
      const auto step = [&](int) {
        const Shorts value = broadcast(*own);
        unroll<kStackedVectors>([&](int v) {
          cells[v] = v + 1 < kStackedVectors ? cells[v + 1] : load(next);
          const Shorts gap = value - cells[v];
          sums[v] = in_register(sums[v] + multiply_pairs(gap, gap));
        });
        own += job.image_stride;
        next += job.source_stride;
      };
      int row = 0;
      for (; row + 4 <= job.stacked_rows; row += 4) unroll<4>(step);
      for (; row < job.stacked_rows; ++row) step(0);
    }
  }
};

struct AbsoluteShorts {
  using Cell = ShortCell;
  using Sum = xsimd::batch<std::uint16_t>;

  /// Adds to `sums`.
  static void add(const Strip<Cell>& strip, Sum* sums) {
    for (const Tap<Cell>* tap = strip.taps; tap < strip.taps + strip.tap_count; ++tap) {
      const auto weights = xsimd::bitwise_cast<std::int16_t>(Sum(strip.weight(tap)));
      const auto value = xsimd::bitwise_cast<std::uint8_t>(Sum(strip.values[tap->in_image]));
      unroll<kSweptVectors>([&](int v) {
        const auto cells = xsimd::bitwise_cast<std::uint8_t>(
            Sum::load_unaligned(strip.sources[v] + tap->in_source));
        const Bytes gaps = excess(value, cells) | excess(cells, value);
        sums[v] += xsimd::bitwise_cast<std::uint16_t>(multiply_bytes(as_shorts(gaps), weights));
      });
    }
  }
};

struct AbsoluteWords {
  using Cell = WordCell;
  using Sum = Doubles;

  static void add(const Strip<Cell>& strip, Sum* sums) {
    // An integer in the last bits of 2^52 is that much more as a double.
    const Doubles base(0x1p52);
    Words totals[kSweptVectors];
    unroll<kSweptVectors>([&](int v) { totals[v] = xsimd::bitwise_cast<std::uint64_t>(base); });
    for (const Tap<Cell>* tap = strip.taps; tap < strip.taps + strip.tap_count; ++tap) {
      const Cell weight = strip.weight(tap);
      const Words value(strip.values[tap->in_image] & weight);
      unroll<kSweptVectors>([&](int v) {
        const Words cells = Words::load_unaligned(strip.sources[v] + tap->in_source);
        totals[v] = in_register(totals[v] + differences(cells & Words(weight), value));
      });
    }
    unroll<kSweptVectors>([&](int v) { sums[v] = xsimd::bitwise_cast<double>(totals[v]) - base; });
  }
};

template <class Real, Metric kMetric>
struct PlainReals {
  using Cell = Real;
  using Sum = xsimd::batch<Real>;

  static void add(const Strip<Cell>& strip, Sum* sums) {
    for (const Tap<Cell>* tap = strip.taps; tap < strip.taps + strip.tap_count; ++tap) {
      if (strip.weight(tap) <= 0) continue;
      const Sum value(strip.values[tap->in_image]);
      unroll<kSweptVectors>([&](int v) {
        const Sum gap = value - Sum::load_unaligned(strip.sources[v] + tap->in_source);
        sums[v] += kMetric == Metric::kSad ? xsimd::abs(gap) : gap * gap;
      });
    }
  }
};

/// The strip is a whole patch, whose samples are counted from an origin as in PatchView.
template <Metric kMetric>
struct CentredReals {
  using Cell = double;
  using Sum = Doubles;

  static void add(const Strip<Cell>& strip, Sum* distances) {
    const int area = strip.tap_count / strip.planes;
    Doubles covariances[kSweptVectors];
    unroll<kSweptVectors>([&](int v) { covariances[v] = Doubles(0); });
    double own_spread = 0;
    double count = 1;
    for (int plane = 0; plane < strip.planes; ++plane) {
      const Tap<Cell>* tap = strip.taps + plane * area;
      const Tap<Cell>* end = tap + area;
      while (tap < end && strip.weight(tap) <= 0) ++tap;
      if (tap == end) break;
      const auto sample = [&](int v) {
        return Doubles::load_unaligned(strip.sources[v] + tap->in_source);
      };
      Doubles origins[kSweptVectors];
      Doubles sums[kSweptVectors];
      Doubles squares[kSweptVectors];
      Doubles products[kSweptVectors];
      unroll<kSweptVectors>([&](int v) {
        origins[v] = sample(v);
        sums[v] = squares[v] = products[v] = Doubles(0);
      });
      const double own_origin = strip.values[tap->in_image];
      double own_sum = 0;
      double own_squares = 0;
      for (count = 1; ++tap < end;) {
        if (strip.weight(tap) <= 0) continue;
        const double own = strip.values[tap->in_image] - own_origin;
        ++count;
        own_sum += own;
        own_squares += own * own;
        unroll<kSweptVectors>([&](int v) {
          Doubles value = sample(v) - origins[v];
          if (kMetric == Metric::kZssd) value -= own;
          sums[v] += value;
          squares[v] += value * value;
          if (kMetric == Metric::kNcc) products[v] += value * own;
        });
      }
      own_spread += count * own_squares - own_sum * own_sum;
      unroll<kSweptVectors>([&](int v) {
        distances[v] += count * squares[v] - sums[v] * sums[v];
        covariances[v] += count * products[v] - sums[v] * own_sum;
      });
    }
    unroll<kSweptVectors>([&](int v) {
      distances[v] = kMetric == Metric::kZssd
                         ? distances[v] / count
                         : correlation_distance(covariances[v], distances[v], Doubles(own_spread));
    });
  }
};

}  // namespace
}  // namespace pyfic::patches
