#pragma once

// The quantizer step of every cut, by its shade, its shape and its axis.

#include "codec/syntax/contexts.hpp"
#include "codec/syntax/network.hpp"
#include "codec/syntax/shades.hpp"

namespace pyfic::codec {

/// How a plane's steps depart from equal squared errors. Knot n is for squares of side 2^n, and
/// the areas between take the mean of two.
struct Profile {
  using Knots = std::array<int, kMaxLog + 1>;
  static constexpr int kMostKnot = 24;

  /// In eighths of an octave.
  Knots offsets{};
  /// What each shade adds, in sixteenths of an octave.
  Knots strengths{};

  bool operator==(const Profile&) const = default;

  /// The logarithm of a step's factor, in 32nds of an octave. `level` is the log of an area.
  [[nodiscard]] int offset(int level) const { return 2 * between(offsets, level); }
  [[nodiscard]] int shading(int level, int shade) const {
    return (shade - kPlainShade) * between(strengths, level);
  }

 private:
  static int between(const Knots& knots, int level) {
    return knots[level / 2] + knots[(level + 1) / 2];
  }
};

template <class Coder>
Profile code_profile(Coder& coder, Profile profile) {
  if (coder.uniform(2, profile == Profile{} ? 0 : 1) == 0) return {};
  for (Profile::Knots* knots : {&profile.offsets, &profile.strengths}) {
    int last = 0;
    for (int& knot : *knots) {
      last = knot = std::clamp(last + code_number(coder, kTapContext, knot - last),
                               -Profile::kMostKnot, Profile::kMostKnot);
    }
  }
  return profile;
}

/// The size of detail that a cut adds, as the log of an area. A cut along a thin block is fine
/// detail, however long the block.
inline int level_of(const Pair& log, int axis) {
  return std::min(log[kY] + log[kX], 2 * log[axis]);
}

inline int shape_of(const Pair& log) { return log[kY] * (kMaxLog + 1) + log[kX]; }

/// That of a term: the sum along both axes, in 64ths of the highest.
inline int frequency_of(const Pair& log, int u, int v) {
  return (u << (kMaxLog - log[kY])) + (v << (kMaxLog - log[kX]));
}
inline constexpr int kFrequencies = 2 * kRootSide;

/// step * 2^(exponent / 32), within the limits of a step.
int scaled_step(int step, int exponent);

struct NodeSteps {
  /// What the node's surroundings are measured in: that of a cut of its longer side.
  int of_node;
  int by_axis[2];
  /// That of its terms, before their frequencies count.
  int of_terms;
};

class StepTable {
 public:
  StepTable(int index, const Profile& profile);

  /// By shape_of().
  [[nodiscard]] const NodeSteps* of_shade(int shade) const { return steps_[shade].data(); }
  [[nodiscard]] int term_step(int step, int frequency) const {
    return static_cast<int>(std::int64_t{step} * term_factors_[frequency] >> 12);
  }

 private:
  std::array<std::array<NodeSteps, kShapes>, kShades> steps_{};
  std::array<int, kFrequencies> term_factors_{};
};

}  // namespace pyfic::codec
