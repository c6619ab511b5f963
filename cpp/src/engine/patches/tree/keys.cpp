#include "engine/patches/tree/keys.hpp"

#include "base/cosine.hpp"

namespace pyfic::patches {
namespace {

struct Frequency {
  /// In proportion to the inverse of its variance in photographs.
  double weakness;
  int channel;
  int y;
  int x;
};

/// Picks a key's frequencies by a rough model of photographs, in which power falls with the square
/// of the frequency and the channels' mean has most of it.
std::vector<Frequency> strongest_frequencies(const Problem& problem) {
  const auto [height, width] = problem.shape;
  const double longest = std::max(height, width);
  std::vector<Frequency> frequencies;
  for (int channel = 0; channel < std::min(problem.image.channels, kKeyLength); ++channel) {
    for (int y = 0; y < std::min(height, kKeyLength + 1); ++y) {
      for (int x = 0; x < std::min(width, kKeyLength + 1); ++x) {
        if (problem.is_centred() && y == 0 && x == 0) continue;
        const double down = y * longest / height;
        const double across = x * longest / width;
        const double squared = down * down + across * across + 0.02;
        frequencies.push_back({squared * (1 + 12 * channel), channel, y, x});
      }
    }
  }
  std::ranges::sort(frequencies, {}, [](const Frequency& frequency) {
    return std::tuple(frequency.weakness, frequency.channel, frequency.y, frequency.x);
  });
  frequencies.resize(std::min<std::size_t>(frequencies.size(), kKeyLength - 1));
  return frequencies;
}

}  // namespace

KeyMaker::KeyMaker(const Problem& problem, double least, double most)
    : level_(problem.is_centred() ? 0 : (least + most) / 2),
      scale_(most - least > 1e-300 ? 1 / (most - least) : 1) {
  const Patch patch(problem.search.metric, problem.shape, problem.image.channels);
  const PatchView& view = patch.view();
  basis_.resize(static_cast<std::size_t>(view.planes) * view.height * view.pitch * kKeyLength);
  double* column = basis_.data();
  for (const Frequency& frequency : strongest_frequencies(problem)) {
    std::vector<double> across(problem.shape.width);
    for (int x = 0; x < problem.shape.width; ++x)
      across[x] = cosine_basis(problem.shape.width, frequency.x, x);
    for (std::ptrdiff_t row = 0; row < std::ptrdiff_t{view.planes} * view.height; ++row) {
      const double weight =
          cosine_basis(view.planes, frequency.channel, static_cast<int>(row / view.height)) *
          cosine_basis(view.height, frequency.y, static_cast<int>(row % view.height));
      for (int x = 0; x < problem.shape.width; ++x)
        column[(row * view.pitch + x) * kKeyLength] = weight * across[x];
    }
    ++column;
  }
  // A patch's n values have a length of at most 1 + sqrt(n), and its key is off by a share of that:
  // 2^-24 as floats, and under sqrt(16 n 2^-53) in the rest, whose square is a difference of sums.
  const double values = static_cast<double>(basis_.size()) / kKeyLength;
  margin_ = 2 * (1 + std::sqrt(values)) * (0x1p-24 + std::sqrt(16 * (values + 8) * 0x1p-53));
  if (view.metric != Metric::kNcc) return;
  // Centred patches of length 1 are sqrt(2 d) apart, and d is rounded to a grid.
  scale_ = std::numbers::sqrt2;
  margin_ += 0x1p-15;
}

void KeyMaker::write(const Patch& patch, float* key) const {
  const PatchView& view = patch.view();
  const double scale = view.metric == Metric::kNcc ? patch.inverse_length() : scale_;
  static const auto kernel = PYFIC_DISPATCH(project);
  kernel(view, level_, scale, basis_.data(), key);
}

float KeyMaker::reach(double distance) const {
  const double length = std::sqrt(distance) * scale_ + margin_;
  // The factor covers the rounding of a distance, and of those to keys and cells.
  return static_cast<float>(length * length * 1.0001);
}

}  // namespace pyfic::patches
