#pragma once

// The fractal coder: a FractalCode for each plane of a picture. See docs/format.md.

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "pyfic/codec.hpp"
#include "pyfic/fit.hpp"

namespace pyfic {

/// What is left unset is chosen so that the file is small and the time linear in the pixels.
struct CoderOptions {
  /// One that indexes rectangles leaves irregular regions to "exact".
  Search search = {};
  std::optional<Partition> partition = std::nullopt;
  std::optional<Pool> pool = std::nullopt;
  std::optional<Quantizer> quantizer = std::nullopt;
  /// Steers the partition: a quadtree's splits, the size of uniform squares, or the number of
  /// merged regions. Without one a partition is taken as it is, or else the quality is 75.
  std::optional<Target> target = std::nullopt;
  /// 1 to 9: how far the search reaches for a steered quadtree, and how many rounds are made.
  int effort = 5;
};

/// The layout's depth must be 8. Throws UnreachableTarget if no partition meets the target.
std::vector<std::uint8_t> encode_codes(const std::uint8_t* samples, const Layout& layout,
                                       const CoderOptions& options = {},
                                       const Execution& execution = {});

/// Reads the header alone; allocates nothing.
Layout read_codes_layout(std::span<const std::uint8_t> stream);

/// The part of `stream` that read_code() takes for each plane: luma, two chromas, alpha.
std::vector<std::span<const std::uint8_t>> code_streams(std::span<const std::uint8_t> stream);

/// Decodes the picture at the size of `height` x `width`, in the stream's channels.
void decode_codes(std::span<const std::uint8_t> stream, int height, int width,
                  std::uint8_t* samples, const Execution& execution = {});

}  // namespace pyfic
