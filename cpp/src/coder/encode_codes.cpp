// Steers lambda towards a target, while the planes' coders learn.

#include "codec/arguments.hpp"
#include "codec/pictures/targets.hpp"
#include "coder/picture_coder.hpp"
#include "workbench/validate.hpp"

namespace pyfic::coder {
namespace {

/// Lambda is searched in octaves, from where every square splits to where none does. The search
/// starts at a coarse one, since fine ones are slow to plan.
constexpr double kFinestOctave = -6;
constexpr double kCoarsestOctave = 20;
constexpr double kFirstOctave = 7;

/// A limit on bytes or on error, which is approached from below.
struct Limit {
  double most;
  /// How many octaves the measure rises by for each of lambda's, roughly.
  double slope;
  std::function<double(const ByteString&)> measure;
  std::function<double(const Outlook&)> foresee;
  /// From the measure to the target's own unit.
  std::function<double(double)> in_unit;

  [[nodiscard]] double safest() const { return slope < 0 ? kCoarsestOctave : kFinestOctave; }

  /// The octaves from a lambda that gave `value` to one that gives this share of the limit.
  [[nodiscard]] double move(double value, double share = 1) const {
    return std::log2(share * most / std::max(value, 1e-3 * most)) / slope;
  }
};

/// Octaves lie on a grid, so that the last digit of a library's logarithm decides nothing.
double nearest_octave(double octave) {
  return std::clamp(std::round(octave * 4096) / 4096, kFinestOctave, kCoarsestOctave);
}

/// Each attempt takes a part of what is left, as their number is not known.
Execution attempt_stage(const Execution& execution, int attempt) {
  return execution.stage(1 - std::pow(0.6, attempt), 1 - std::pow(0.6, attempt + 1));
}

/// Takes the picture through the effort's rounds, and returns the octave that they end at. It stays
/// as given if there is no limit.
double learn(PictureCoder& picture, Effort effort, double octave, const Limit* limit,
             const Execution& execution) {
  constexpr int kMostFirstPlans = 8;
  constexpr double kNearEnough = 0.4;
  const auto follow = [&](const Outlook& seen) {
    const double last = octave;
    if (limit != nullptr) octave = nearest_octave(octave + limit->move(limit->foresee(seen)));
    return std::abs(octave - last);
  };
  // For the progress, in units of the time of a round without a search.
  const double first_plans = 2;
  const double searching = 1 + (effort.windows.upright > 0 ? 2 : 0) + 3 * (effort.finds - 1);
  const double total = first_plans + effort.drafts + 1 + effort.searches * searching;
  const Execution first = execution.stage(0, first_plans / total);
  Outlook outlook{};
  for (int attempt = 0; attempt < kMostFirstPlans; ++attempt) {
    outlook = picture.plan(std::exp2(octave), attempt_stage(first, attempt));
    if (follow(outlook) < kNearEnough) break;
  }
  // A round's time grows with the ranges, so a picture of very many has one fewer.
  constexpr double kDenseBitsPerPixel = 0.7;
  if (effort.drafts > 1 && outlook.bits > kDenseBitsPerPixel * picture.pixels()) --effort.drafts;
  double done = first_plans;
  const auto next_stage = [&](double work) {
    done += work;
    return execution.stage((done - work) / total, std::min(done / total, 1.0));
  };
  for (int round = 0; round <= effort.drafts; ++round) {
    const bool searches = round % 2 == 0 && round / 2 < effort.searches;
    picture.for_each_coder(next_stage(0.25),
                           [&](PlaneCoder& coder, double, const Execution& stage) {
                             if (round > 0) coder.draft(stage);
                           });
    picture.for_each_coder(next_stage(searches ? 0.5 + searching : 0.5),
                           [&](PlaneCoder& coder, double weight, const Execution& stage) {
                             coder.explore(std::exp2(octave) / weight, searches, stage);
                           });
    // The stream itself is planned once more, which is enough for the least efforts.
    if (effort.drafts > 0 || limit != nullptr)
      follow(picture.plan(std::exp2(octave), next_stage(0.25)));
  }
  return octave;
}

/// The stream that comes closest to the limit from below, if any is below it. Leaves `octave` at
/// the last that it tried.
std::optional<ByteString> approach(PictureCoder& picture, const Effort& effort, const Limit& limit,
                                   double& octave, const Execution& execution) {
  // A partition that is fitted anew each time moves in larger steps, and each try takes long.
  const double enough = picture.learns() && effort.drafts > 0 ? 0.988 : 0.98;
  const double least_bracket = picture.learns() ? 0.002 : 0.02;
  codec::Bracket bracket{limit.most, enough, limit.safest(),
                         kFinestOctave + kCoarsestOctave - limit.safest()};
  // What has been learnt holds the plans back, so the slope is flatter than the limit's, and from
  // the second attempt on it is measured.
  double stretch = picture.learns() ? 2.5 : 1;
  double last_octave = 0;
  double last_move = 0;
  for (int attempt = 0;; ++attempt) {
    ByteString bytes = picture.encode(std::exp2(octave), attempt_stage(execution, attempt));
    const double value = limit.measure(bytes);
    if (bracket.add({octave, value}, std::move(bytes))) break;
    const double plain_move = limit.move(value, (1 + enough) / 2);
    if (attempt > 0 && picture.learns() && plain_move != last_move)
      stretch = std::clamp((octave - last_octave) / (last_move - plain_move), 0.5, 4.0);
    last_octave = octave;
    last_move = plain_move;
    const double move = stretch * plain_move;
    if (!bracket.under || !bracket.over) {
      // Moves that keep falling short must grow.
      octave = nearest_octave(octave + std::ldexp(move, std::max(attempt - 1, 0)));
      continue;
    }
    const auto [low, high] = std::minmax(bracket.under->octave, bracket.over->octave);
    if (high - low < least_bracket) break;
    const bool is_inside = octave + move > low && octave + move < high && attempt < 6;
    octave = nearest_octave(is_inside ? octave + move : (low + high) / 2);
  }
  return std::move(bracket.best);
}

struct Encoder {
  [[nodiscard]] ByteString as_it_is(const Execution& execution) const {
    return PictureCoder(samples, layout, options, effort).encode(std::nullopt, execution);
  }

  [[nodiscard]] ByteString at(double lambda, const Execution& execution) const {
    return *encode(std::log2(lambda), nullptr, execution,
                   [&](PictureCoder& picture, double& /*octave*/, const Execution& stage) {
                     return picture.encode(lambda, stage);
                   });
  }

  [[nodiscard]] ByteString within(const Limit& limit, bool is_fixed,
                                  const Execution& execution) const {
    if (!is_fixed) {
      const auto finish = [&](PictureCoder& picture, double& octave, const Execution& stage) {
        return approach(picture, effort, limit, octave, stage);
      };
      if (auto bytes = encode(kFirstOctave, &limit, execution, finish)) return *std::move(bytes);
    }
    // What a coder has learnt depends on its way there. A fresh start gives the same stream for any
    // limit, so the value that the error names can be met.
    ByteString bytes = at(std::exp2(limit.safest()), execution.stage(is_fixed ? 0 : 1, 1));
    const double value = limit.measure(bytes);
    if (value > limit.most) throw UnreachableTarget(limit.in_unit(value));
    return bytes;
  }

  using Finish = std::function<std::optional<ByteString>(PictureCoder&, double&, const Execution&)>;

  /// Learns, and then calls `finish` until its stream converges.
  std::optional<ByteString> encode(double octave, const Limit* limit, const Execution& execution,
                                   const Finish& finish) const {
    PictureCoder picture(samples, layout, options, effort);
    const double learning = picture.learns() ? 0.85 : 0;
    if (picture.learns())
      octave = learn(picture, effort, nearest_octave(octave), limit, execution.stage(0, learning));
    std::optional<ByteString> bytes = finish(picture, octave, execution.stage(learning, 1));
    const Execution end = execution.stage(1, 1);
    while (bytes && !picture.converges(*bytes, end)) bytes = finish(picture, octave, end);
    return bytes;
  }

  const std::uint8_t* samples;
  Layout layout;
  const CoderOptions& options;
  Effort effort = effort_of(options.effort, options.search.name);
};

}  // namespace
}  // namespace pyfic::coder

std::vector<std::uint8_t> pyfic::encode_codes(const std::uint8_t* samples, const Layout& layout,
                                              const CoderOptions& options,
                                              const Execution& execution) {
  using coder::ByteString;
  using coder::Outlook;
  codec::check_layout(layout);
  require(layout.depth == 8, "the fractal coder takes 8-bit samples only");
  require(std::int64_t{layout.height} * layout.width <= kMaxCodePixels,
          "the picture has over 2^31 pixels");
  const Target target = options.target.value_or(Quality{});
  codec::check_target(target);
  if (options.pool) check_code_pool(*options.pool);
  const bool is_fixed = options.partition && std::holds_alternative<Regions>(*options.partition);
  const coder::Encoder encoder{samples, layout, options};
  if (options.partition && !options.target) return encoder.as_it_is(execution);
  if (const auto* quality = std::get_if<Quality>(&target)) {
    require(!is_fixed, "quality steers the partition, and Regions is fixed");
    return encoder.at(codec::lambda_of(*quality), execution);
  }
  if (const auto* ceiling = std::get_if<MaxBytes>(&target)) {
    return encoder.within(
        {.most = std::max(static_cast<double>(ceiling->value), 1.0),
         .slope = -0.6,
         .measure = [](const ByteString& bytes) { return static_cast<double>(bytes.size()); },
         .foresee = [](const Outlook& outlook) { return outlook.bits / 8; },
         .in_unit = std::identity()},
        is_fixed, execution);
  }
  ByteString decoded(static_cast<std::size_t>(layout.height) * layout.width * layout.channels);
  const Execution decoding{execution.threads};
  const auto error = [&](const ByteString& bytes) {
    decode_codes(bytes, layout.height, layout.width, decoded.data(), decoding);
    return codec::relative_error(layout, 255, samples, decoded.data());
  };
  return encoder.within({.most = codec::most_error_of(std::get<MinPsnr>(target)),
                         .slope = 0.55,
                         .measure = error,
                         .foresee = [](const Outlook& outlook) { return outlook.error; },
                         .in_unit = codec::psnr_met_by},
                        is_fixed, execution);
}
