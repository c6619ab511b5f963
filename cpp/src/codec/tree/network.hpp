#pragma once

// A small fixed network, in integers, that reads a node's surroundings. It picks the context of
// each of the node's bits and weighs the gradients that predict its halves' means.

#include <cstdint>

#include "base/dispatch.hpp"

namespace pyfic::codec {

inline constexpr int kGradients = 8;
inline constexpr int kTraits = 14;
inline constexpr int kInputs = 2 * kGradients + kTraits;
inline constexpr int kShapes = 49;
inline constexpr int kPaths = 17;
inline constexpr int kHidden = 16;
inline constexpr int kOutputs = 24;

struct Features {
  /// Four along y, then four along x, in the units of means.
  std::int32_t gradients[kGradients];
  std::int16_t traits[kTraits];
  std::int32_t half_step;
  std::int32_t shape;
  std::int32_t path;
};

/// The weights as the kernel reads them: each word holds those of two inputs.
struct alignas(32) PackedNetwork {
  std::int32_t first[kInputs / 2][kHidden];
  std::int32_t shape_bias[kShapes][kHidden];
  std::int32_t path_bias[kPaths][kHidden];
  std::int32_t second[kHidden / 2][kOutputs];
  std::int32_t output_bias[kOutputs];
};

extern const PackedNetwork kNetwork;

/// In units of 1/256.
struct alignas(32) Outputs {
  std::int32_t values[kOutputs];
};

}  // namespace pyfic::codec

namespace pyfic {
PYFIC_KERNEL(void run_network(const codec::Features& features, codec::Outputs& outputs))
}
