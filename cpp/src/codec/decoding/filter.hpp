#pragma once

// The restoration filter. It adds to each pixel a weighted sum of differences from its neighbours,
// with weights that depend on the shape of the pixel's leaf.

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "codec/decoding/taps.hpp"
#include "codec/syntax/contexts.hpp"
#include "codec/syntax/leaf.hpp"

namespace pyfic::codec {

/// In units of 1/128.
using Taps = std::array<std::int8_t, kTapCount>;
using Filter = std::array<Taps, kFilterClasses>;

/// What the file's taps are coded against.
extern const Filter kUsualFilter;

/// Clipped differences stay within half the quantizer step of an area.
inline int clip_limit(const Steps& steps, int area_log) {
  return std::clamp(steps[area_log] >> (kMeanShift + 1), 1, kMaxSample);
}

template <class Coder>
Filter code_filter(Coder& coder, Filter filter) {
  for (int kind = 0; kind < kFilterClasses; ++kind) {
    const Taps& usual = kUsualFilter[kind];
    Taps& taps = filter[kind];
    enum : std::uint8_t { kUsual, kOff, kOwn };
    const int choice = coder.uniform(3, taps == usual ? kUsual : taps == Taps{} ? kOff : kOwn);
    if (choice != kOwn) {
      taps = choice == kUsual ? usual : Taps{};
      continue;
    }
    for (int tap = 0; tap < kTapCount; ++tap) {
      const int change = code_number(coder, kTapContext, taps[tap] - usual[tap]);
      taps[tap] = static_cast<std::int8_t>(std::clamp(usual[tap] + change, -127, 127));
    }
  }
  return filter;
}

/// `attractor` must have been extended.
Plane restore(const Plane& attractor, std::span<const Leaf> leaves, const Filter& filter,
              int limit);

}  // namespace pyfic::codec
