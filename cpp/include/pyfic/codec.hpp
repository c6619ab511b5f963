#pragma once

// The rate-distortion codec. A stream is the payload of a .pyfic file; see docs/format.md.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <variant>
#include <vector>

#include "pyfic/code.hpp"
#include "pyfic/execution.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

/// The shape of a picture's samples: packed rows of interleaved channels, in native byte order.
struct Layout {
  int height = 0;
  int width = 0;
  /// 1 grey, 2 grey and alpha, 3 RGB, 4 RGB and alpha.
  int channels = 1;
  /// 8 or 16.
  int depth = 8;
};

/// 0..100.
struct Quality {
  double value = 75;
};
/// A ceiling on the stream's length.
struct MaxBytes {
  std::size_t value = 0;
};
/// A floor in dB. The peak is 255, or for 16-bit samples the span of the visible values. The
/// colours of fully clear pixels do not count.
struct MinPsnr {
  double value = 0;
};
using Target = std::variant<Quality, MaxBytes, MinPsnr>;

/// Thrown when no stream meets the target; `nearest` is a value, in its unit, that can be met.
class UnreachableTarget : public std::invalid_argument {
 public:
  explicit UnreachableTarget(double nearest_value)
      : std::invalid_argument("the target cannot be met"), nearest(nearest_value) {}
  double nearest;
};

/// What the bits are spent on: what people see, or the least squared error.
enum class Tune : std::uint8_t { kEye, kPsnr };

struct EncodeOptions {
  Target target = Quality{};
  /// 1..9.
  int effort = 5;
  /// Off leaves flat leaves alone, to measure what the maps gain.
  bool use_maps = true;
  /// By default the eye, unless the samples have 16 bits or the target is a PSNR.
  std::optional<Tune> tune = std::nullopt;
  /// Up to three values that mark missing data: exactly the samples that have one come back with
  /// it.
  std::vector<int> reserved = {};
  /// The samples are light to this power, as in PNG's gAMA: 1 is linear. Only the eye heeds it, and
  /// by default takes them for sRGB's.
  std::optional<double> gamma = std::nullopt;
};

std::vector<std::uint8_t> encode(const void* samples, const Layout& layout,
                                 const EncodeOptions& options = {},
                                 const Execution& execution = {});

/// Reads the header alone; allocates nothing.
Layout read_layout(std::span<const std::uint8_t> stream);

/// Decodes `region` of the picture as it is when scaled to `height` x `width`.
/// `samples` has the region's size and the stream's channels and depth.
void decode(std::span<const std::uint8_t> stream, int height, int width, const Rect& region,
            void* samples, const Execution& execution = {});

/// Maps for one coded plane (luma, two chroma, alpha), each read as scale * (D - mean(D)) + offset.
/// A flat leaf, and one that copies the luma, has scale 0. So have the blocks that are made up from
/// the decoded pixels, in place of an exact tile and of a leaf with terms or under a copy. Stops
/// after the tile that takes their number past `most_maps`.
std::vector<Map> read_maps(std::span<const std::uint8_t> stream, int plane,
                           std::size_t most_maps = SIZE_MAX, const Execution& execution = {});

/// The cells that are copies of an earlier part of the picture, in all planes. Their domains have
/// their own size.
std::vector<Map> read_copies(std::span<const std::uint8_t> stream, const Execution& execution = {});

}  // namespace pyfic
