#pragma once

// A small fixed network, in integers, that reads a node's surroundings. It picks the context of
// each of the node's bits and weighs the gradients that predict its halves' means.

#include "base/dispatch.hpp"
#include "codec/syntax/node.hpp"

namespace pyfic::codec {

inline constexpr int kGradients = 8;
inline constexpr int kTraits = 14;
inline constexpr int kInputs = 2 * kGradients + kTraits;
inline constexpr int kShapes = 49;
inline constexpr int kPaths = 17;
inline constexpr int kHidden = 16;
inline constexpr int kGuesses = 16;
inline constexpr int kOutputs = kGuesses + kGradients;
/// A guess at a bit's log odds is in quarters, and at most this in size.
inline constexpr int kMaxGuess = 31;

/// The weights as the kernel reads them: each word holds those of two inputs.
struct alignas(32) PackedNetwork {
  std::int32_t first[kInputs / 2][kHidden];
  std::int32_t shape_bias[kShapes][kHidden];
  std::int32_t path_bias[kPaths][kHidden];
  std::int32_t second[kHidden / 2][kOutputs];
  std::int32_t output_bias[kOutputs];
  /// Loading these is quicker than making them.
  std::int32_t max_hidden = 8191;
  std::int32_t least_guess = -kMaxGuess;
  std::int32_t max_guess = kMaxGuess;
};

/// That of format versions 1 and 2, and that of version 3.
extern const PackedNetwork kNetworks[2];

/// What a leaf leaves on the lines below it and to its right, or a running sum of that: in
/// four words, twice its mean; its mean; its log height and log width; its kind, as in mark_of(),
/// and its magnitude. Only differences matter, so the sums may wrap, and start from anything.
struct alignas(16) Mark {
  std::uint64_t means;
  std::uint64_t traits;
};

struct alignas(32) Inference {
  /// The guesses, then the gradients' weights in units of 1/256.
  std::int32_t outputs[kOutputs];
  /// The slope of the left border and its mean, the same for the top border, then Node's
  /// beyond_means; each mean less the node's own.
  std::int32_t gradients[kGradients];
  /// The network's working values, two to a word.
  std::int32_t companded[kGradients];
  std::int32_t hidden[kHidden / 2];
  /// The traits of the left border and of the top.
  std::int32_t border_traits[4];

  [[nodiscard]] int guess(int question) const { return outputs[question]; }
  [[nodiscard]] int index_guess(int axis, int question) const {
    return outputs[8 + 4 * axis + question];
  }

  /// In units of 1/256: from the slope beside the cut, and the means before and beyond it.
  [[nodiscard]] std::int64_t prediction(int axis) const {
    const auto term = [&](int i) { return std::int64_t{outputs[kGuesses + i]} * gradients[i]; };
    return term(2 * axis) + term(3 - 2 * axis) + term(4 + 2 * axis) + term(5 + 2 * axis);
  }
};

/// `left` and `top` are the running sums at the node's corner.
PYFIC_SLIM_KERNEL(void infer(const PackedNetwork& network, const Node& node, const Mark* left,
                             const Mark* top, int step, Inference& inference))

}  // namespace pyfic::codec
