#pragma once

// Patch search by plain distances. Wrong arguments throw std::invalid_argument.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "pyfic/execution.hpp"
#include "pyfic/pixels.hpp"

namespace pyfic {

/// The top left corner of a patch.
struct Place {
  std::int32_t y;
  std::int32_t x;
};

enum class Metric {
  /// The sum of squared differences over all channels.
  kSsd,
  /// The sum of absolute differences.
  kSad,
  /// kSsd, once each channel's mean is taken from each patch.
  kZssd,
  /// 1 less the correlation coefficient of those centred patches. A flat patch correlates 0.
  kNcc,
};

struct PatchSearch {
  int height = 8;
  int width = 8;
  int k = 1;
  Metric metric = Metric::kSsd;
  /// The patches are those at the multiples of `stride`, in raster order, or else those `at`.
  int stride = 1;
  std::optional<std::span<const Place>> at = {};
  /// A candidate's corner lies within this many rows and columns of the window's centre.
  std::optional<int> radius = {};
  /// With (dy, dx) from the patch itself to a candidate, max(|dy|, |dx|) is at least this.
  int apart = 0;
  /// Nonzero for the image's pixels that count. Empty: they all do.
  std::span<const std::uint8_t> mask = {};
  /// A candidate lies wholly on the source's pixels that are nonzero here. Empty: anywhere.
  std::span<const std::uint8_t> source_mask = {};
  /// The j-th distance is at most (1 + epsilon)^2 times the true j-th.
  double epsilon = 0;
  /// If set, this limits the columns, and `radius` only the rows.
  std::optional<int> radius_across = {};
  /// The offsets from the patches' corners to their windows' centres: none, one for all, or one for
  /// each. They need a radius, and are at most 2^28 long.
  std::span<const Place> guess = {};
};

/// How many patches a search has.
std::size_t patch_count(const Pixels& image, const PatchSearch& search);

/// Writes for each patch of `image` its k nearest candidates in `source`, nearest first. Ties go to
/// the candidate nearest to the window's centre, then in raster order. Where candidates run out,
/// the distance is infinite and the place is (-1, -1). Both results hold patch_count() times k
/// items.
void nearest(const Pixels& image, const Pixels& source, const PatchSearch& search,
             std::span<float> distances, std::span<Place> places, const Execution& execution = {});

/// Writes for each patch the distance of every candidate in its window, row by row, and infinity
/// where there is none. The search needs a radius, and its k and epsilon are not used. `costs`
/// holds patch_count() times (2 ry + 1) (2 rx + 1) items, for a radius of ry rows and rx columns.
void cost_volume(const Pixels& image, const Pixels& source, const PatchSearch& search,
                 std::span<float> costs, const Execution& execution = {});

struct TemplateOptions {
  /// If true, the channels are colours: both pictures have as many, each is centred by itself, and
  /// the masks have one flag a pixel.
  bool has_colours = false;
  /// Nonzero for each of the image's samples that counts. Empty: they all do.
  std::span<const std::uint8_t> image_mask = {};
  /// A score is 0 where less than this share of the pattern's counting samples count in the image.
  double min_overlap = 0.3;
};

/// Writes the correlation coefficient of `pattern` with each part of `image` that could hold it,
/// over the samples that count in both. Unless they are colours, channels are a third axis, with
/// one mean over all three, so `scores` holds a plane for each channel at which the pattern can
/// start. A flat part or pattern scores 0. `mask` is empty, or nonzero for each of the pattern's
/// samples that counts.
void match_template(const Pixels& image, const Pixels& pattern, std::span<const std::uint8_t> mask,
                    std::span<double> scores, const Execution& execution = {},
                    const TemplateOptions& options = {});

}  // namespace pyfic
