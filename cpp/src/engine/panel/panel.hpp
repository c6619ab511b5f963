#pragma once

// A panel is 16 domains from anywhere in the pool, copied side by side so that each is a lane of a
// vector. The copy is made once for all the ranges that are compared with those domains.

#include "base/dispatch.hpp"
#include "engine/screen/cutoff.hpp"

namespace pyfic {

inline constexpr int kPanelLanes = 16;

template <class Value>
struct alignas(64) PanelRow {
  Value lanes[kPanelLanes];
};

/// Samples are sums of four, less their block's mean as rounded. They go in pairs along each row of
/// the block, and a zero completes an odd row.
struct Panel {
  int height;
  int width;
  /// height * ceil(width / 2) rows of pairs.
  PanelRow<std::int32_t>* pairs;
  /// The mean of the samples, which is at most a half.
  PanelRow<float> leftovers;
  /// In grey levels: the blocks' means, and |d|^2 lowered by kScreenSlack.
  PanelRow<float> means;
  PanelRow<float> energies;
  /// How many pairs of a probe and a domain sift_panel has compared.
  std::int64_t compared;
};

/// A range under one isometry, with its samples laid out like one lane of a panel.
struct Probe {
  const std::int16_t* samples;
  const Cutoff* cutoff;
  float sum;
  /// The cutoff's needed_gain, copied to spare a fetch. A stale copy is lower, and so is safe.
  float needed_gain;
};

/// A probe's number, and a bit for each lane that it is to be compared with.
struct Comparison {
  std::uint16_t probe;
  std::uint16_t lanes;
};

/// Samples that fill_panel may read past the end of a row.
inline constexpr int kPanelSlack = 8;

PYFIC_KERNEL(void fill_panel(const std::int16_t* const* blocks, std::ptrdiff_t stride,
                             Panel& panel))

// Multiplies each listed probe with the panel. A lane survives if it is in `spared`, or if some
// scale between the quantizer's least and greatest reaches the probe's cutoff. Comparisons with a
// survivor go to `kept`, which may be `comparisons`, and their 16 <r, d>, whose cosine errs by
// under 2^-21, to `products`. Returns their number.
PYFIC_KERNEL(int sift_panel(Panel& panel, const Probe* probes, const Comparison* comparisons,
                            int count, unsigned spared, Comparison* kept,
                            PanelRow<float>* products))

// Tests the survivors again, in place, with the quantizer's own levels. Turns `products` into
// gains, and writes the lane with the greatest gain for each probe that is kept.
PYFIC_KERNEL(int weigh_panel(const Panel& panel, const Probe* probes, Comparison* comparisons,
                             int count, PanelRow<float>* products, std::uint8_t* likeliest))

}  // namespace pyfic
