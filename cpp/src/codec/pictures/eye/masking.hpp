#pragma once

// Where contrast hides errors from the eye, and the shades that follow from it.

#include "codec/syntax/shades.hpp"

namespace pyfic::codec {

/// Grain is the variance within a block of this side.
inline constexpr int kGrainSide = 4;

/// In 8-bit levels, for the blocks in raster order.
struct BlockMoments {
  /// `plane` must be extended.
  explicit BlockMoments(const Plane& plane);

  [[nodiscard]] float grain(std::size_t block) const {
    return squares[block] - means[block] * means[block];
  }

  int rows;
  int columns;
  std::vector<float> means;
  /// The means of the squares.
  std::vector<float> squares;
};

/// The masking that gets the plain shade.
inline constexpr float kUsualMasking = 2;

/// For each cell of shades, in raster order, the octaves by which its luma hides errors. `luma`
/// must be extended.
std::vector<float> masking_of(const Plane& luma);

/// Shades that follow the masking, and are finer for cells with several uses. Either may be empty.
Shades shades_of(const Pair& size, std::span<const float> masking, std::span<const float> uses);

}  // namespace pyfic::codec
