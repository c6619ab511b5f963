#include "codec/pictures/eye/transfer.hpp"

#include "codec/pictures/eye/masking.hpp"

namespace pyfic::codec {

Transfer::Transfer(double gamma, const Header& header) {
  constexpr double kUsualGamma = 1 / 2.2;
  // A power's slope has no bound at black, but a display's has: sRGB's is 13.
  constexpr double kSteepest = 16;
  constexpr double kFlattest = 0.3;
  const double power = std::clamp(kUsualGamma / gamma, 0.25, 2.0);
  if (std::abs(power - 1) < 0.1 || header.span == 0) return;
  // The planes span only the bulk of the values, whose top is taken for white.
  const double floor = static_cast<double>(header.low) / (header.low + header.span);
  const double shown_floor = std::pow(floor, power);
  for (int sample = 0; sample <= kMaxSample; ++sample) {
    const double value = floor + (1 - floor) * std::clamp<double>(sample, 0.5, kWhite) / kWhite;
    const double shown = std::pow(value, power);
    const double slope =
        std::clamp(power * shown / value * (1 - floor) / (1 - shown_floor), kFlattest, kSteepest);
    shown_.push_back(
        static_cast<Sample>(std::lround(kWhite * (shown - shown_floor) / (1 - shown_floor))));
    gains_.push_back(static_cast<float>(slope * slope));
  }
  plain_gain_ = std::sqrt(gains_.front() * gains_.back());
}

double Transfer::shown(double level) const {
  if (is_usual()) return level;
  const long sample = std::clamp<long>(std::lround(level * kSamplesPerLevel), 0, kMaxSample);
  return static_cast<double>(shown_[sample]) / kSamplesPerLevel;
}

Shades Transfer::shades(const Plane& luma, std::span<const float> uses) const {
  constexpr int kSide = 1 << kShadeLog;
  const Pair size{luma.height(), luma.width()};
  const int columns = Shades(size).columns();
  Plane seen(luma.height(), luma.width());
  std::vector<float> gains(static_cast<std::size_t>(Shades(size).rows()) * columns);
  for (int y = 0; y < luma.height(); ++y) {
    const int height = std::min(kSide, luma.height() - y / kSide * kSide);
    for (int x = 0; x < luma.width(); ++x) {
      const int area = height * std::min(kSide, luma.width() - x / kSide * kSide);
      const int sample = std::clamp<int>(luma.row(y)[x], 0, kMaxSample);
      seen.row(y)[x] = shown_[sample];
      gains[y / kSide * columns + x / kSide] += gains_[sample] / static_cast<float>(area);
    }
  }
  seen.extend();
  // A shade is half an octave of step, so one octave of gain; masking and uses count half as many.
  std::vector<float> masking = masking_of(seen);
  std::vector<float> halved_uses(uses.size());
  std::ranges::transform(uses, halved_uses.begin(), [](float count) { return std::sqrt(count); });
  for (std::size_t cell = 0; cell < masking.size(); ++cell) {
    masking[cell] = (masking[cell] + kUsualMasking) / 2 -
                    BitCounter::rough_log2(gains[cell] / static_cast<float>(plain_gain_));
  }
  return shades_of(size, masking, halved_uses);
}

}  // namespace pyfic::codec
