#pragma once

#include "engine/job.hpp"
#include "engine/searches/ann/descent.hpp"

namespace pyfic::ann {

/// A range's key before it is divided by the norm and rounded.
using Spectrum = std::array<float, kKeyBytes>;

/// |r|^2 per pixel.
inline float variation_of(const Spectrum& spectrum) {
  return std::inner_product(spectrum.begin(), spectrum.end(), spectrum.begin(), 0.0F);
}

/// Makes the keys of one shape's domains, and the queries of the ranges that take them.
class KeyMaker {
 public:
  /// The domains are those of `isometries`. Keys have at most `side` frequencies each way.
  /// Unless it `poses` them, all the domains of a leaf lie as they do in the pool.
  KeyMaker(const Job& job, Isometries isometries, int side, bool poses);

  [[nodiscard]] Shape shape() const { return shape_; }
  [[nodiscard]] Symmetries symmetries() const { return symmetries_; }
  [[nodiscard]] bool poses() const { return symmetries_.flips; }
  [[nodiscard]] bool has_rest() const { return has_rest_; }
  [[nodiscard]] KeyRecipe recipe() const {
    return {{down_.data(), shape_.height}, {across_.data(), shape_.width}, symmetries_, has_rest_};
  }

  /// With the first of the isometries undone.
  [[nodiscard]] Spectrum spectrum(const Rect& range) const;
  [[nodiscard]] Query query(const Spectrum& spectrum) const;
  /// The first of a query's variants that is in standard pose.
  [[nodiscard]] int posed_variant(const Query& query) const;
  /// The isometry of the map from a domain in `pose` that resembles a variant of the range.
  [[nodiscard]] int isometry(int variant, int pose) const {
    return after(isometries_.first + (variant & (isometries_.count() - 1)), pose);
  }

 private:
  GrayView image_;
  Isometries isometries_;
  Shape shape_;
  Symmetries symmetries_;
  bool has_rest_;
  float scale_step_;
  float most_steps_;
  std::vector<float> down_;
  std::vector<float> across_;
};

}  // namespace pyfic::ann
