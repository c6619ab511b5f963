#pragma once

#include "codec/pictures/picture_encoder.hpp"

namespace pyfic::codec {

/// For the least squared error.
double lambda_of(Quality quality);
/// For the picture's tune.
double lambda_of(const Picture& picture, Quality quality);

/// Between a PSNR and a relative_error(). Each leaves a margin for rounding.
double most_error_of(MinPsnr floor);
double psnr_met_by(double error);

/// The finest stream that fits. It comes within 2%, unless the picture has no such stream.
std::vector<std::uint8_t> encode_within(const Picture& picture, MaxBytes ceiling,
                                        const Effort& effort, const Execution& execution);

/// The coarsest stream whose decoded samples are good enough.
std::vector<std::uint8_t> encode_above(const Picture& picture, MinPsnr floor, const Effort& effort,
                                       const Execution& execution);

/// The exact stream of a mask or a picture of labels, if it costs little and fits `most_bytes`.
std::optional<std::vector<std::uint8_t>> encode_labels(const Picture& picture,
                                                       std::size_t most_bytes,
                                                       const Execution& execution);

struct Attempt {
  /// Of lambda.
  double octave;
  double value;
};

/// What a search of lambda has learnt of a limit on bytes or on error, which it nears from below.
struct Bracket {
  /// Takes in an attempt and its stream, and returns whether the search is over.
  bool add(const Attempt& attempt, std::vector<std::uint8_t> stream);

  double limit;
  /// Values from this share of the limit up are close enough.
  double enough;
  /// The ends of lambda's octaves at which the value is least, and greatest.
  double safest;
  double boldest;
  /// The latest attempts on each side of the limit.
  std::optional<Attempt> under = {};
  std::optional<Attempt> over = {};
  /// The stream that came closest from below.
  std::optional<std::vector<std::uint8_t>> best = {};
  double best_value = 0;
};

}  // namespace pyfic::codec
