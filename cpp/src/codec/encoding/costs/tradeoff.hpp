#pragma once

#include "codec/syntax/step_table.hpp"

namespace pyfic::codec {

/// What the encoder may write. bench/ablation.py turns each off in turn.
struct Tools {
  bool terms = true;
  bool domains = true;
  bool luma_copies = true;
  bool terms_over_luma = true;
  bool filter = true;
  bool shades = true;
  bool copies = true;
  bool palettes = true;
  /// Only leaves within these get terms: the log of their aspect ratio, and of their area.
  int term_aspect = 2;
  int least_term_area = 4;
};

/// A plane's point on the rate-distortion curve. Costs are D / lambda + R, so they are in bits.
/// Where a profile or a shade changes a step, errors weigh by its inverse square.
struct Tradeoff {
  int step_index;
  /// The squared error, in samples, that is worth one bit.
  float lambda;
  Profile profile;
  const Shades* shades;
  /// How many times each root's errors count. Empty stands for all ones.
  std::vector<float> emphases;
  Tools tools{};

  /// With the step that goes best with `lambda` and the emphases.
  static Tradeoff at(double lambda, const Profile& profile, const Shades& shades,
                     std::vector<float> emphases);

  [[nodiscard]] bool is_plain() const { return profile == Profile{}; }
  [[nodiscard]] float emphasis(std::size_t root) const {
    return emphases.empty() ? 1 : emphases[root];
  }
  /// What a squared error in detail of this level counts for.
  [[nodiscard]] float weight(int level, int shade) const;
};

/// The quantizer of one kind of cut.
struct CutScale {
  /// These turn the difference of two halves' sums, and half that of their means, into steps.
  float steps_per_sum;
  float steps_per_mean;
  /// The cost of missing by one step.
  float step_cost;
};

/// The quantizers of every cut and every term.
class CutScales {
 public:
  explicit CutScales(const Tradeoff& tradeoff);

  [[nodiscard]] const CutScale& of(int shade, const Pair& log, int axis) const {
    return scales_[shade][shape_of(log)][axis];
  }

  /// What turns a leaf's sums of products with plain cosines into steps, at the plain shade: by v
  /// and then u, repeated to the length of a root's side. Null if the shape is to have no terms.
  [[nodiscard]] const float* of_terms(const Pair& log) const {
    return terms_[shape_of(log)].empty() ? nullptr : terms_[shape_of(log)].data();
  }
  /// The cost of missing a term by one step.
  [[nodiscard]] float term_cost() const { return of(kPlainShade, {2, 2}, kY).step_cost; }

 private:
  std::array<std::vector<float>, kShapes> terms_;
  std::array<std::array<std::array<CutScale, 2>, kShapes>, kShades> scales_{};
};

}  // namespace pyfic::codec
