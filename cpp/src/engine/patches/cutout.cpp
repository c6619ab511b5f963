#include "engine/patches/cutout.hpp"

#include "base/require.hpp"

namespace pyfic::patches {
namespace {

constexpr int kLongestSide = 1 << 28;
constexpr double kFaintestPeak = 1e-30;
constexpr double kLargestPeak = 1e140;
/// Below this, the square of a difference between samples could underflow.
constexpr double kFaintestSample = 1e-130;

template <class Sample, class Real>
void read_row(const Sample* samples, std::ptrdiff_t step, int count, double gain, Real* row) {
  const auto value = [gain](Sample sample) {
    const double scaled = sample * gain;
    return static_cast<Real>(std::is_integral_v<Sample> || std::abs(scaled) <= kLargestPeak ? scaled
                                                                                            : 0);
  };
  if (step == 1 && std::is_integral_v<Sample> && gain == 1) {
    std::copy_n(samples, count, row);
  } else if (step == 1) {
    std::transform(samples, samples + count, row, value);
  } else {
    for (int x = 0; x < count; ++x) row[x] = value(samples[x * step]);
  }
}

}  // namespace

void check_pixels(const Pixels& pixels, const char* name) {
  const auto [least, most] = std::minmax({pixels.height, pixels.width, pixels.channels});
  if (least < 1 || most > kLongestSide || pixels.width > kLongestSide / pixels.channels ||
      std::visit([](const auto* data) { return data == nullptr; }, pixels.data)) {
    throw std::invalid_argument(std::string(name) +
                                " is empty, or has over 2^28 samples in a row or a column");
  }
}

void SampleStats::add(const Pixels& pixels, std::span<const std::uint8_t> mask, const Rect& rect) {
  const auto scan = [&]<class Sample>(const Sample* samples) {
    if constexpr (std::is_floating_point_v<Sample>) {
      for (std::ptrdiff_t y = rect.y; y < rect.y + rect.height; ++y) {
        const std::ptrdiff_t first = (y * pixels.width + rect.x) * pixels.channels;
        for (std::ptrdiff_t i = first; i < first + rect.width * pixels.channels; ++i) {
          if (std::abs(samples[i]) <= peak || (!mask.empty() && mask[i / pixels.channels] == 0))
            continue;
          is_finite &= std::isfinite(samples[i]);
          if (std::isfinite(samples[i])) peak = std::abs(samples[i]);
        }
      }
    } else {
      peak = std::max(peak, 1.0);
    }
  };
  std::visit(scan, pixels.data);
}

double safe_gain(double peak) {
  if (peak == 0 || (peak >= kFaintestPeak && peak <= kLargestPeak)) return 1;
  return std::ldexp(1.0, std::min(std::ilogb(kLargestPeak) - 1 - std::ilogb(peak), 1000));
}

void check_gain(const Pixels& pixels, std::span<const std::uint8_t> mask, double gain) {
  if (gain >= 1) return;
  const std::ptrdiff_t count = shape_of(pixels).area() * pixels.channels;
  const auto check = [&](const auto* samples) {
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      const double size = std::abs(static_cast<double>(samples[i]));
      const bool vanishes = size > 0 && size * gain < kFaintestSample;
      require(
          !vanishes || (!mask.empty() && mask[i / pixels.channels] == 0),
          "some samples are over 1e270 times others, which no sum of squares can hold; if those "
          "mark missing data, mask or replace them");
    }
  };
  std::visit(check, pixels.data);
}

template <class Cell>
void Cutout<Cell>::load(const Pixels& pixels, double gain, const Rect& rect, int first_channel,
                        int planes) {
  reset(rect, planes > 0 ? planes : pixels.channels);
  const Rect inside = overlap(rect, frame_of(pixels));
  if (inside != rect) std::fill_n(cells_.begin(), planes_ * plane_size(), Cell{0});
  if (is_empty(inside)) return;
  const auto read_rows = [&](const auto* samples) {
    for (int y = inside.y; y < inside.y + inside.height; ++y) {
      const auto* pixel = samples + (std::ptrdiff_t{y} * pixels.width + inside.x) * pixels.channels;
      for (int plane = 0; plane < planes_; ++plane) {
        read_row(pixel + first_channel + plane, pixels.channels, inside.width, gain,
                 at(plane, y, inside.x));
      }
    }
  };
  std::visit(read_rows, pixels.data);
}

template void Cutout<float>::load(const Pixels&, double, const Rect&, int, int);
template void Cutout<double>::load(const Pixels&, double, const Rect&, int, int);

void find_boxes(View<const std::uint8_t> flags, Shape box, View<std::uint8_t> within) {
  // How many rows in a run, from this one down, are wide enough at each column.
  std::vector<int> rows(flags.width);
  for (int y = flags.height - 1; y >= 0; --y) {
    int run = 0;
    for (int x = flags.width - 1; x >= 0; --x) {
      run = flags(y, x) != 0 ? run + 1 : 0;
      rows[x] = run >= box.width ? rows[x] + 1 : 0;
      if (y + box.height <= flags.height && x + box.width <= flags.width)
        within(y, x) = rows[x] >= box.height ? 1 : 0;
    }
  }
}

}  // namespace pyfic::patches
