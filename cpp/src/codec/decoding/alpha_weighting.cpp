#include "codec/decoding/alpha_weighting.hpp"

#include "base/parallel.hpp"
#include "codec/syntax/stream.hpp"

namespace pyfic::codec {
namespace {

struct Bounds {
  int least = std::numeric_limits<int>::max();
  int most = 0;

  void add(const Bounds& other) {
    least = std::min(least, other.least);
    most = std::max(most, other.most);
  }
  [[nodiscard]] double clamp(double value) const { return std::clamp<double>(value, least, most); }
};

/// Sums over the source pixels under a target pixel. Two weights and two samples take 60 bits.
template <int kColours>
struct Footprint {
  std::int64_t alpha = 0;
  std::array<std::int64_t, kColours> plain{};
  std::array<std::int64_t, kColours> weighted{};
  Bounds alphas;
  /// Of the visible pixels.
  std::array<Bounds, kColours> colours{};

  template <class Value>
  void add_pixel(const Value* pixel, std::int64_t weight) {
    const int opacity = pixel[kColours];
    alpha += weight * opacity;
    alphas.add({opacity, opacity});
    for (int i = 0; i < kColours; ++i) {
      plain[i] += weight * pixel[i];
      weighted[i] += weight * opacity * pixel[i];
      if (opacity > 0) colours[i].add({pixel[i], pixel[i]});
    }
  }

  void add(const Footprint& column, std::int64_t weight) {
    alpha += weight * column.alpha;
    for (int i = 0; i < kColours; ++i) {
      plain[i] += weight * column.plain[i];
      weighted[i] += weight * column.weighted[i];
      colours[i].add(column.colours[i]);
    }
  }

  template <class Value>
  void mend(Value* pixel, bool keeps_alpha) const {
    constexpr double kUnit = 1.0 / (1 << 2 * Resampler::kWeightBits);
    const auto rounded = [](double value) {
      return static_cast<Value>(
          std::lround(std::clamp<double>(value, 0, std::numeric_limits<Value>::max())));
    };
    const auto total = static_cast<double>(alpha);
    const double smooth = alphas.clamp(total * kUnit);
    // The colour is mixed for the smooth alpha. A sharper one may rise only so far that the faint
    // side's colour shows no more than it does on its own side.
    const double faint_share = (alphas.most - smooth) / (alphas.most - alphas.least);
    if (!keeps_alpha) {
      pixel[kColours] = rounded(smooth);
    } else if (pixel[kColours] * faint_share > smooth) {
      pixel[kColours] = rounded(smooth / faint_share);
    }
    // The cubic's negative lobes can bring the total near zero, and the quotient anywhere.
    if (alpha <= 0) return;
    const double evenness = static_cast<double>(alphas.least) / alphas.most;
    for (int i = 0; i < kColours; ++i) {
      const double detail = pixel[i] - static_cast<double>(plain[i]) * kUnit;
      pixel[i] =
          rounded(colours[i].clamp(static_cast<double>(weighted[i]) / total) + evenness * detail);
    }
  }
};

template <int kColours, class Value>
void weigh_rows(const Value* source, const Layout& layout, const ScaledPart& part,
                const Execution& execution) {
  constexpr std::size_t kChannels = kColours + 1;
  const Resampler vertical = rescaler(part.down, layout.height);
  const Resampler horizontal = rescaler(part.across, layout.width);
  const int left = horizontal.firsts.front();
  std::vector<Footprint<kColours>> columns(horizontal.firsts.back() + horizontal.taps - left);
  for (int y = 0; y < part.down.count; ++y) {
    if (y % 64 == 0) report_progress(execution, y, part.down.count);
    std::ranges::fill(columns, Footprint<kColours>{});
    for (int tap = 0; tap < vertical.taps; ++tap) {
      const int weight = vertical.at(y)[tap];
      const std::size_t row = vertical.firsts[y] + tap;
      const Value* pixels = source + (row * layout.width + left) * kChannels;
      for (std::size_t x = 0; x < columns.size() && weight != 0; ++x)
        columns[x].add_pixel(pixels + x * kChannels, weight);
    }
    Value* pixel = static_cast<Value*>(part.samples) + y * part.row_pixels * kChannels;
    for (int x = 0; x < part.across.count; ++x, pixel += kChannels) {
      const Footprint<kColours>* under = &columns[horizontal.firsts[x] - left];
      const std::int16_t* weights = horizontal.at(x);
      Footprint<kColours> all;
      for (int tap = 0; tap < horizontal.taps; ++tap)
        if (weights[tap] != 0) all.alphas.add(under[tap].alphas);
      if (all.alphas.least == all.alphas.most) continue;
      for (int tap = 0; tap < horizontal.taps; ++tap)
        if (weights[tap] != 0) all.add(under[tap], weights[tap]);
      all.mend(pixel, part.keeps_alpha);
    }
  }
}

}  // namespace

void weigh_by_alpha(const void* source, const Layout& layout, const ScaledPart& part,
                    const Execution& execution) {
  with_depth(source, layout.depth, [&](const auto* values) {
    if (layout.channels == 2) weigh_rows<1>(values, layout, part, execution);
    if (layout.channels == 4) weigh_rows<3>(values, layout, part, execution);
  });
}

}  // namespace pyfic::codec
