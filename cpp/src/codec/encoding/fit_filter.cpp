#include "codec/encoding/rendering.hpp"

#include "base/parallel.hpp"

namespace pyfic::codec {
namespace {

/// The size of the detail that the filter mends, as the log of an area.
constexpr int kFilterLevel = 3;

using Weights = std::array<double, kTapCount>;

/// The cost, in bits, of taps t is t'At - 2b't plus a constant.
struct Quadratic {
  std::array<Weights, kTapCount> a{};
  Weights b{};
};

/// Sums the products of the filter's terms over pixels given one at a time.
class Products {
 public:
  Products(const Plane& original, const Plane& attractor, const Limits& limits,
           const Filter& filter)
      : original_(original), attractor_(attractor), limits_(limits) {
    for (int tap = 0; tap <= kTapCount; ++tap) samples_.is_used[tap] = filter.has_tap(tap);
  }

  PYFIC_FLATTEN void add(int y, int x, float gain) {
    const Sample* pixel = attractor_.row(y) + x;
    const int centre = *pixel;
    const int limit = limits_.rows.row(y >> limits_.row_log)[x];
    const int slot = count_;
    const std::ptrdiff_t stride = attractor_.stride();
    unroll<kClippedCount>([&](int tap) {
      const std::ptrdiff_t offset = kOffsets[tap][0] * stride + kOffsets[tap][1];
      const int after = pixel[offset] - centre;
      const int before = pixel[-offset] - centre;
      samples_.terms[tap][slot] = gain * static_cast<float>(after + before);
      samples_.terms[kOffsetCount + tap][slot] =
          gain * static_cast<float>(std::min(std::max(after, -limit), limit) +
                                    std::min(std::max(before, -limit), limit));
    });
    samples_.terms[kTapCount][slot] = gain * static_cast<float>(original_.row(y)[x] - centre);
    if (++count_ == FilterSamples::kCapacity) flush();
  }

  /// `weight` turns a squared error into bits.
  Quadratic finish(double weight) {
    for (auto& terms : samples_.terms) std::fill(terms + count_, std::end(terms), 0.0F);
    flush();
    Quadratic cost;
    for (int row = 0; row < kTapCount; ++row) {
      cost.b[row] = sums_[kTapCount][row] * weight / 128;
      for (int column = 0; column <= row; ++column)
        cost.a[row][column] = cost.a[column][row] = sums_[row][column] * weight / (128 * 128);
    }
    return cost;
  }

 private:
  void flush() {
    PYFIC_DISPATCH(add_products)(samples_, sums_);
    count_ = 0;
  }

  const Plane& original_;
  const Plane& attractor_;
  const Limits& limits_;
  int count_ = 0;
  FilterSamples samples_{};
  double sums_[kTapCount + 1][kTapCount + 1]{};
};

double change_bits(int change) {
  return change == 0 ? 1.7 : 1.2 + 1.4 * std::bit_width(static_cast<unsigned>(std::abs(change)));
}

/// Eliminates from the last tap up, then rounds from the first down, so that each tap makes up for
/// the rounding of those before it. `ridge` pulls the changes towards zero.
std::array<int, kTapCount> solve_rounded(Quadratic cost, double ridge) {
  for (int tap = kTapCount - 1; tap >= 0; --tap) {
    cost.a[tap][tap] = std::max(cost.a[tap][tap], 0.0) + ridge;
    for (int row = 0; row < tap; ++row) {
      const double share = cost.a[row][tap] / cost.a[tap][tap];
      cost.b[row] -= share * cost.b[tap];
      for (int column = 0; column < tap; ++column)
        cost.a[row][column] -= share * cost.a[tap][column];
    }
  }
  std::array<int, kTapCount> changes{};
  for (int tap = 0; tap < kTapCount; ++tap) {
    double wanted = cost.b[tap];
    for (int column = 0; column < tap; ++column) wanted -= cost.a[tap][column] * changes[column];
    wanted = std::clamp(wanted / cost.a[tap][tap], -90.0, 90.0);
    const auto cost_of = [&](int change) {
      return cost.a[tap][tap] * (change - wanted) * (change - wanted) + change_bits(change);
    };
    for (const double change : {std::floor(wanted), std::ceil(wanted)})
      if (cost_of(static_cast<int>(change)) < cost_of(changes[tap]))
        changes[tap] = static_cast<int>(change);
  }
  return changes;
}

/// The usual taps, none, or fitted ones.
Taps best_taps(Quadratic cost, const Filter& filter, int kind, int stride) {
  const Taps& usual = filter.taps[kind];
  // From here on taps are changes, and costs are relative to the usual taps'.
  double unfiltered = 0;
  for (int row = 0; row < kTapCount; ++row) {
    const double pull = cost.b[row];
    for (int column = 0; column < kTapCount; ++column)
      cost.b[row] -= cost.a[row][column] * usual[column];
    unfiltered += (pull + cost.b[row]) * usual[row];
  }
  // The fewer pixels were seen, the more of the apparent gain is chance.
  const auto changes = solve_rounded(cost, 0.03 * stride);
  double total = 0;
  Taps taps{};
  for (int row = 0; row < kTapCount; ++row) {
    if (!filter.has_tap(row)) continue;
    total += 0.5 * (stride - 1) + change_bits(changes[row]) - 2 * cost.b[row] * changes[row];
    for (int column = 0; column < kTapCount; ++column)
      total += cost.a[row][column] * changes[row] * changes[column];
    taps[row] = static_cast<std::int8_t>(usual[row] + changes[row]);
  }
  if (total < std::min(unfiltered, 0.0)) return taps;
  return unfiltered < 0 ? Taps{} : usual;
}

}  // namespace

Filter fit_filter(const Plane& original, const Plane& attractor, const PlaneCode& code,
                  const Tradeoff& tradeoff, int budget, const Execution& execution) {
  Plane classes(original.height(), original.width());
  PYFIC_DISPATCH(paint_classes)(code.leaves.data(), code.leaves.size(), classes.row(0),
                                classes.stride());
  // One pixel in `spacing` is listed. An odd one visits every place in a leaf about equally often.
  const int spacing = original.height() * original.width() / (8 * budget) | 1;
  std::array<std::vector<std::array<std::int16_t, 2>>, kFilterClasses> members;
  for (int y = 0; y < original.height(); ++y) {
    for (int x = 2 * y % spacing; x < original.width(); x += spacing)
      members[classes.row(y)[x] >> 8].push_back(
          {static_cast<std::int16_t>(y), static_cast<std::int16_t>(x)});
  }

  const Limits limits({tradeoff.step_index, tradeoff.profile}, *tradeoff.shades, 0);
  std::array<float, kShades> gains{};
  for (int shade = 0; shade < kShades; ++shade)
    gains[shade] = std::sqrt(tradeoff.weight(kFilterLevel, shade));
  Filter filter = usual_filter(code.filter.kind);
  parallel_for(kFilterClasses, execution, [&](std::size_t kind, Worker&) {
    if (members[kind].empty()) return;
    const int skip = static_cast<int>(members[kind].size()) / budget | 1;
    Products products(original, attractor, limits, filter);
    for (std::size_t member = 0; member < members[kind].size(); member += skip) {
      const auto [y, x] = members[kind][member];
      products.add(y, x, gains[tradeoff.shades->at(y >> kShadeLog, x >> kShadeLog)]);
    }
    const int stride = skip * spacing;
    filter.taps[kind] = best_taps(products.finish(static_cast<double>(stride) / tradeoff.lambda),
                                  filter, static_cast<int>(kind), stride);
  });
  return filter;
}

}  // namespace pyfic::codec
