#pragma once

// What the eye forgives: errors in fine detail, in colour, and where there is much contrast. The
// constants were tuned on the training pictures by random perturbation, and then rounded. The aim
// was the fewest bytes at equal SSIMULACRA 2, MS-SSIM, PSNR and single-scale SSIM, which stands for
// fine texture, with the weights 0.4, 0.2, 0.1 and 0.3.

#include "codec/pictures/eye/transfer.hpp"

namespace pyfic::codec {

/// `plane` is 0 for luma, and 1 or 2 for the chromas. `lambda` is in squared 8-bit levels.
Profile eye_profile(int plane, double lambda);
double eye_lambda(int plane, double lambda);
/// What is left of a chroma's emphases at this lambda.
std::vector<float> eye_emphases(std::vector<float> emphases, double lambda);

/// The lambda at which this picture looks about as good as any other of the same quality.
double lambda_for_eye(const void* samples, const Header& header, const Transfer& transfer,
                      double usual_lambda);

/// By plane and then by root, how many times a squared error counts. Empty stands for all ones.
using Emphases = std::array<std::vector<float>, 4>;

/// Errors in colour are forgiven because the luma usually holds the detail. This finds where it
/// does not: under a coloured light, and at small coloured marks. `planes` start with the eye's
/// luma and two chromas, which must be extended.
Emphases colour_emphases(std::span<const Plane> planes);

}  // namespace pyfic::codec
