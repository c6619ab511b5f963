#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "engine/patches/cutout.hpp"
#include "engine/patches/shortlist.hpp"
#include "pyfic/nearest.hpp"

namespace pyfic::patches {

/// Distances are ranked as they will be reported, so that noise in their last bits breaks no tie.
struct Rounding {
  /// Adding this and taking it away again rounds to a fixed grid.
  double grid;
  /// The bits that are then rounded off.
  std::uint64_t dropped_bits;
};

/// One call of nearest(), checked, and where its answers go.
class Problem {
 public:
  Problem(const Pixels& image_pixels, const Pixels& source_pixels, const PatchSearch& patch_search,
          std::span<float> distances, std::span<Place> places);

  const Pixels& image;
  const Pixels& source;
  const PatchSearch& search;
  const Shape shape;
  /// The rows and columns of patches. Those that are listed make one row.
  const Shape grid;
  /// The corners of the source's patches.
  const Rect corners;
  /// No offset is longer along either axis.
  int radius;
  /// The largest magnitude of the samples that count, as SampleStats has it.
  double peak = 0;
  /// What both pictures' samples are multiplied by.
  double gain = 1;
  Rounding rounding{};
  /// k, or the most candidates that a patch has if those are fewer.
  int kept;

  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(grid.area()); }
  [[nodiscard]] double samples() const {
    return static_cast<double>(shape.area()) * image.channels;
  }
  [[nodiscard]] bool is_centred() const {
    return search.metric == Metric::kZssd || search.metric == Metric::kNcc;
  }
  [[nodiscard]] bool has_integers() const { return !has_floats(image) && !has_floats(source); }
  [[nodiscard]] bool has_bytes() const {
    return std::holds_alternative<const std::uint8_t*>(image.data) &&
           std::holds_alternative<const std::uint8_t*>(source.data);
  }
  /// Whether sums of squares of bytes fit 31 bits.
  [[nodiscard]] bool has_small_byte_sums() const {
    return has_bytes() && samples() * 255 * 255 < 0x1p31;
  }
  /// The largest size of a patch's window.
  [[nodiscard]] Shape window_size() const {
    return {std::min(2 * radius + 1, corners.height), std::min(2 * radius + 1, corners.width)};
  }

  [[nodiscard]] Place place(std::size_t patch) const {
    if (search.at) return (*search.at)[patch];
    return {static_cast<int>(patch / grid.width) * search.stride,
            static_cast<int>(patch % grid.width) * search.stride};
  }

  /// The corners within the radius of any of the corners in `places`.
  [[nodiscard]] Rect window(const Rect& places) const;

  /// Whether a patch of the source, which must fit, lies wholly on its mask.
  [[nodiscard]] bool is_candidate(Place corner) const {
    return on_mask_.empty() || on_mask_[std::ptrdiff_t{corner.y} * source.width + corner.x] != 0;
  }
  [[nodiscard]] bool is_apart(int dy, int dx) const {
    return std::max(std::abs(dy), std::abs(dx)) >= search.apart;
  }
  /// Makes the distance infinite for each of a block's candidates that fails one of those two
  /// tests.
  void exclude(Place patch, const Rect& offsets, double* distances) const;

  /// Records the answers of the patch at `corner`, and empties their list.
  void write(std::size_t patch, Place corner, Shortlist& list) const;
  /// The places last written for a patch.
  [[nodiscard]] std::span<const Place> answers(std::size_t patch) const {
    return places_.subspan(patch * search.k, kept);
  }

 private:
  void check_samples();

  std::vector<std::uint8_t> on_mask_;
  std::span<float> distances_;
  std::span<Place> places_;
};

/// Checks a search against its image, and returns Problem::grid.
Shape grid_of(const Pixels& image, const PatchSearch& search);

}  // namespace pyfic::patches
