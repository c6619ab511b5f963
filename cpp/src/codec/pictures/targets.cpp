#include "codec/pictures/targets.hpp"

#include "codec/pictures/tiles/forecast.hpp"

namespace pyfic::codec {
namespace {

using CodedPicture = std::vector<std::uint8_t>;

/// Lambda is searched in octaves: from steps finer than a sample to roots that are never cut.
constexpr double kFinest = -13;
constexpr double kCoarsest = 25;

/// What contexts, maps and filters make of the forecast, as a mean over training photographs.
constexpr double kBytesOverForecast = 0.93;
constexpr double kErrorOverForecast = 1.02;

/// A limit, and the means to measure and to forecast the value that it limits.
struct Goal : Bracket {
  std::function<double(const CodedPicture&)> measure;
  std::function<double(const Forecast::Point&)> forecast;
  /// Where `measure` expects the decoded samples; null if it needs none.
  void* decoded = nullptr;
};

class Pursuit {
 public:
  Pursuit(const Picture& picture, Goal goal, const Effort& effort, const Execution& execution)
      : goal_(std::move(goal)),
        effort_(effort),
        execution_(execution),
        forecast_(picture, effort.trials.checks ? 48 : 24),
        encoder_(picture, true, goal_.decoded),
        toward_safety_(goal_.safest == kFinest ? -1 : 1) {}

  /// Returns nothing if even the safest lambda is over the limit; least() then has its value.
  std::optional<CodedPicture> run() {
    constexpr int kMostAttempts = 24;
    double octave = forecast_octave(4, aim());
    // Drafts serve only near their own lambda, so a quick encode first finds the forecast's level.
    if (effort_.drafts > 0) {
      done_ = 0.1;
      const CodedPicture bytes =
          encoder_.encode(std::exp2(octave), effort_of(3), execution_.stage(0, done_));
      octave = corrected({octave, goal_.measure(bytes)});
    }
    for (int count = 1;; ++count) {
      CodedPicture bytes = encode(octave);
      const Attempt attempt{octave, goal_.measure(bytes)};
      if (goal_.add(attempt, std::move(bytes)) || (goal_.best && count >= kMostAttempts))
        return std::move(goal_.best);
      octave = count >= kMostAttempts ? goal_.safest : next_octave(attempt, count);
    }
  }

  [[nodiscard]] double least() const { return goal_.over ? goal_.over->value : 0; }

 private:
  [[nodiscard]] double aim() const { return goal_.limit * (1 + goal_.enough) / 2; }

  /// Each attempt takes most of what is left of the progress.
  CodedPicture encode(double octave) {
    constexpr double kOctavesOfReuse = 1.25;
    const double from = std::exchange(done_, done_ + 0.6 * (1 - done_));
    const Execution stage = execution_.stage(from, done_);
    // The safest end must give one result, since an error message promises it.
    const bool is_again =
        octave != goal_.safest && std::abs(octave - searched_at_) < kOctavesOfReuse;
    if (!is_again) searched_at_ = octave;
    return encoder_.encode(std::exp2(octave), effort_, stage, is_again);
  }

  double forecast_at(double octave) { return goal_.forecast(forecast_.at(std::exp2(octave))); }

  /// Newton's method on the forecast, whose logarithm is nearly straight.
  double forecast_octave(double octave, double wanted) {
    for (int step = 0; step < 12; ++step) {
      const double value = forecast_at(octave);
      const double fall = std::log2(value / forecast_at(octave + 0.01 * toward_safety_)) / 0.01;
      const double move = std::clamp(std::log2(value / wanted) / std::max(fall, 0.1), -4.0, 4.0);
      octave = std::clamp(octave + move * toward_safety_, kFinest, kCoarsest);
      if (std::abs(move) < 1e-3) break;
    }
    return octave;
  }

  /// Where the forecast, scaled to pass through `attempt`, meets the aim.
  double corrected(const Attempt& attempt) {
    const double share = aim() / std::max(attempt.value, 1e-3 * aim());
    return forecast_octave(attempt.octave, forecast_at(attempt.octave) * share);
  }

  double next_octave(const Attempt& last, int count) {
    if (goal_.under && goal_.over) {
      const double gap = goal_.under->octave - goal_.over->octave;
      // A small picture's size does not follow lambda smoothly. So once the attempts on both sides
      // of the target have all but met, the next ones go ever further out, to each side in turn.
      constexpr double kLeastGap = 0.004;
      constexpr std::array kOutwardSteps{0.003, -0.002};
      if (std::abs(gap) < kLeastGap) return last.octave + kOutwardSteps[count % 2] * count;
      const double share = std::log(goal_.over->value / aim()) /
                           std::log(goal_.over->value / std::max(goal_.under->value, 1e-3 * aim()));
      return goal_.over->octave + gap * (count > 4 ? std::clamp(share, 0.3, 0.7) : share);
    }
    // Moves that keep falling short must grow.
    const double direction = goal_.over ? toward_safety_ : -toward_safety_;
    const double least_move = count < 3 ? 0.01 : 0.02 * std::pow(3, count - 2);
    const double move = std::max((corrected(last) - last.octave) * direction, least_move);
    return std::clamp(last.octave + move * direction, kFinest, kCoarsest);
  }

  Goal goal_;
  const Effort& effort_;
  const Execution& execution_;
  Forecast forecast_;
  PictureEncoder encoder_;
  double toward_safety_;
  double searched_at_ = std::numeric_limits<double>::infinity();
  double done_ = 0;
};

/// The share of a ceiling that is close enough. The highest efforts differ by less than a hundredth
/// of the bytes, which they must not leave unused; but sizes jump by several bytes at a time.
double enough_of(double ceiling, const Effort& effort) {
  constexpr double kUsual = 0.982;
  constexpr double kClosest = 0.996;
  constexpr double kLeastSpareBytes = 24;
  return effort.drafts < 2 ? kUsual : std::clamp(1 - kLeastSpareBytes / ceiling, kUsual, kClosest);
}

}  // namespace

bool Bracket::add(const Attempt& attempt, CodedPicture stream) {
  const bool is_under = attempt.value <= limit;
  (is_under ? under : over) = attempt;
  if (is_under && attempt.value >= best_value) {
    best = std::move(stream);
    best_value = attempt.value;
  }
  return best_value >= enough * limit || attempt.octave == (is_under ? boldest : safest);
}

double lambda_of(Quality quality) {
  // Up to 90 these give a little more PSNR than libjpeg's qualities do on photographs.
  constexpr std::array<std::pair<double, double>, 8> kAnchors{
      {{0, 3000}, {10, 650}, {25, 200}, {50, 85}, {75, 38}, {90, 11}, {95, 3.5}, {100, 0.08}}};
  std::size_t upper = 1;
  while (kAnchors[upper].first < quality.value) ++upper;
  const auto [from, coarse] = kAnchors[upper - 1];
  const auto [to, fine] = kAnchors[upper];
  return coarse * std::pow(fine / coarse, (quality.value - from) / (to - from));
}

double lambda_of(const Picture& picture, Quality quality) {
  const double lambda = lambda_of(quality);
  return picture.header.is_for_eye
             ? lambda_for_eye(picture.samples, picture.header, picture.transfer, lambda)
             : lambda;
}

double most_error_of(MinPsnr floor) {
  return std::max(std::pow(10, -floor.value / 10) * (1 - 1e-9), 1e-30);
}

double psnr_met_by(double error) { return -10 * std::log10(error) - 1e-6; }

CodedPicture encode_within(const Picture& picture, MaxBytes ceiling, const Effort& effort,
                           const Execution& execution) {
  const double limit = std::max(static_cast<double>(ceiling.value), 1.0);
  const auto measure = [](const CodedPicture& bytes) { return static_cast<double>(bytes.size()); };
  const auto forecast = [](Forecast::Point point) { return point.bytes * kBytesOverForecast; };
  const Bracket bracket{limit, enough_of(limit, effort), kCoarsest, kFinest};
  Pursuit pursuit(picture, {bracket, measure, forecast}, effort, execution);
  if (auto bytes = pursuit.run()) return std::move(*bytes);
  throw UnreachableTarget(pursuit.least());
}

CodedPicture encode_above(const Picture& picture, MinPsnr floor, const Effort& effort,
                          const Execution& execution) {
  const Layout& layout = picture.header.layout;
  const double peak_error = std::pow(255.0 * picture.peak / std::max(picture.header.span, 1), 2) *
                            layout.height * layout.width;
  std::vector<std::uint16_t> decoded(
      (static_cast<std::size_t>(layout.height) * layout.width * layout.channels * layout.depth +
       15) /
      16);
  const auto measure = [&](const CodedPicture&) {
    return relative_error(layout, picture.peak, picture.samples, decoded.data());
  };
  const auto forecast = [&](Forecast::Point point) {
    return point.error * kErrorOverForecast / peak_error;
  };
  const Bracket bracket{
      .limit = most_error_of(floor), .enough = 0.96, .safest = kFinest, .boldest = kCoarsest};
  Pursuit pursuit(picture, {bracket, measure, forecast, decoded.data()}, effort, execution);
  if (auto bytes = pursuit.run()) return std::move(*bytes);
  throw UnreachableTarget(psnr_met_by(pursuit.least()));
}

}  // namespace pyfic::codec
