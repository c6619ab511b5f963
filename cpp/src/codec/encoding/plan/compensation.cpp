#include "codec/encoding/plan/compensation.hpp"

namespace pyfic::codec {
namespace {

/// In terms that compilers vectorize on 16 bits.
Sample clip(int value, Sample low, Sample high) {
  return std::min(std::max(static_cast<Sample>(value), low), high);
}

}  // namespace

Compensation::Compensation(const Plane& attractor, const Plane& restored, const Steps& steps)
    : amounts_(attractor.height(), attractor.width()),
      shift_(
          std::min<int>(std::bit_width(static_cast<unsigned>(steps[0]) >> (kMeanShift + 6)), 6)) {
  // Three quarters does best: the next trees will not be quite the draft's.
  const int shift = shift_ + 2;
  const auto half = static_cast<Sample>(1 << (shift - 1));
  const int width = attractor.width();
  for (int y = 0; y < attractor.height(); ++y) {
    const Sample* __restrict before = attractor.row(y);
    const Sample* __restrict after = restored.row(y);
    std::int8_t* __restrict amounts = amounts_.row(y);
    for (int x = 0; x < width; ++x) {
      const auto scaled = static_cast<Sample>(3 * (after[x] - before[x]) + half);
      amounts[x] = static_cast<std::int8_t>(clip(scaled >> shift, -127, 127));
    }
  }
}

Plane Compensation::target(const Plane& original) const {
  Plane result(original.height(), original.width());
  const auto unit = static_cast<Sample>(1 << shift_);
  const int width = original.width();
  for (int y = 0; y < original.height(); ++y) {
    const Sample* __restrict from = original.row(y);
    const std::int8_t* __restrict amounts = amounts_.row(y);
    Sample* __restrict to = result.row(y);
    for (int x = 0; x < width; ++x) to[x] = clip(from[x] - amounts[x] * unit, 0, kMaxSample);
  }
  return result;
}

}  // namespace pyfic::codec
