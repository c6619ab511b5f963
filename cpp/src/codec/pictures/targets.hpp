#pragma once

#include <cstdint>
#include <vector>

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

}  // namespace pyfic::codec
