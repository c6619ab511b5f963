#include "engine/searches/ann/key_maker.hpp"

#include "base/cosine.hpp"

namespace pyfic::ann {
namespace {

/// See Waves.
std::vector<float> waves_along(int length, int side) {
  std::vector<float> cosines;
  for (int i = 0; i < length; ++i) {
    for (int frequency = 1; frequency < kKeySide; ++frequency) {
      const bool is_zero =
          frequency >= std::min(length, side) || (frequency % 2 != 0 && 2 * i + 1 == length);
      const double cosine = std::sqrt(length) * cosine_basis(length, frequency, i);
      cosines.push_back(is_zero ? 0 : static_cast<float>(cosine));
    }
  }
  return cosines;
}

int mirrored(int k) { return k % kKeySide * kKeySide + k / kKeySide; }

/// -1 for the coordinates that each isometry negates; then the same with the sign changed.
constexpr auto kSignMasks = [] {
  std::array<std::array<std::int8_t, kKeyBytes>, kMostVariants> masks{};
  for (int variant = 0; variant < kMostVariants; ++variant) {
    for (int k = 1; k < kKeyBytes; ++k) {
      const int negations = (variant & k) + (variant / 2 & k / kKeySide) + variant / 8;
      masks[variant][k] = static_cast<std::int8_t>(-(negations % 2));
    }
  }
  return masks;
}();

}  // namespace

KeyMaker::KeyMaker(const Job& job, Isometries isometries, int side, bool poses)
    : image_(job.domains().image()),
      isometries_(isometries),
      shape_(job.shape().turned(isometries.first)),
      symmetries_{job.levels().scale(0) < 0, poses && isometries.count() >= 4,
                  poses && isometries.count() == 8},
      has_rest_(std::max(shape_.height, shape_.width) > std::min(side, kKeySide)),
      scale_step_(static_cast<float>(job.levels().scale_step())),
      most_steps_(static_cast<float>(job.levels().scale_count() >> (symmetries_.negates ? 1 : 0))),
      down_(waves_along(shape_.height, side)),
      across_(waves_along(shape_.width, side)) {}

Spectrum KeyMaker::spectrum(const Rect& range) const {
  const Turned<const std::uint8_t> pixels(crop(image_, range), isometries_.first);
  // Pixels are taken less the first, so that bright blocks round no worse than dark ones.
  const int base = pixels(0, 0);
  Spectrum spectrum{};
  Moments moments;
  for (int y = 0; y < shape_.height; ++y) {
    std::array<float, kKeySide> line{};
    for (int x = 0; x < shape_.width; ++x) {
      const int pixel = pixels(y, x) - base;
      moments.add(pixel);
      for (int k = 0; k < kKeySide; ++k)
        line[k] += static_cast<float>(pixel) * (k == 0 ? 1 : across_[3 * x + k - 1]);
    }
    for (int k = 0; k < kKeyBytes; ++k)
      spectrum[k] += line[k % kKeySide] * (k < kKeySide ? 1 : down_[3 * y + k / kKeySide - 1]);
  }
  const auto area = static_cast<double>(shape_.area());
  double rest = spread(shape_.area(), moments) / (area * area);
  for (float& value : std::span(spectrum).subspan(1)) {
    value *= static_cast<float>(1 / area);
    rest -= value * value;
  }
  spectrum[0] = has_rest_ ? static_cast<float>(std::sqrt(std::max(rest, 0.0))) : 0;
  return spectrum;
}

Query KeyMaker::query(const Spectrum& spectrum) const {
  const float norm = std::sqrt(variation_of(spectrum));
  const float factor = norm > 0 ? kKeyUnit / norm : 0;
  std::array<std::int8_t, kKeyBytes> keys[2];
  int energy = 0;
  for (int k = 0; k < kKeyBytes; ++k) {
    const int rounded = static_cast<int>(spectrum[k] * factor + 128.5F) - 128;
    keys[0][k] = keys[1][mirrored(k)] = static_cast<std::int8_t>(rounded);
    energy += rounded * rounded;
  }
  const int turns = isometries_.count();
  const float unit = norm / kLengthUnit / std::sqrt(static_cast<float>(std::max(energy, 1)));
  Query query{{}, symmetries_.negates ? 2 * turns : turns, norm, unit, scale_step_, most_steps_};
  for (int variant = 0; variant < query.variants; ++variant) {
    const int turn = variant & (turns - 1);
    const auto key = keys[turn / 4];
    const auto masks = kSignMasks[variant < turns ? turn : 8 + turn];
    for (int k = 0; k < kKeyBytes; ++k)
      query.keys[variant][k] = static_cast<std::int8_t>((key[k] ^ masks[k]) - masks[k]);
  }
  return query;
}

int KeyMaker::posed_variant(const Query& query) const {
  const auto is_posed = [&](const std::int8_t* key) {
    if (!symmetries_.flips) return !symmetries_.negates || key[1] >= 0;
    return (!symmetries_.negates || key[2] + key[2 * kKeySide] >= 0) && key[kKeySide] >= 0 &&
           key[1] >= (symmetries_.transposes ? key[kKeySide] : 0);
  };
  // One always is, so the last needs no test.
  return static_cast<int>(std::find_if(query.keys, query.keys + query.variants - 1, is_posed) -
                          query.keys);
}

}  // namespace pyfic::ann
