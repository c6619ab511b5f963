#pragma once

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

/// One call of nearest() or cost_volume(), checked, and where its answers go.
class Problem {
 public:
  /// Without `places`, the distances are a cost volume. If the pictures were cut from larger ones,
  /// `origin` is their corner there, by which errors name a patch.
  Problem(const Pixels& image_pixels, const Pixels& source_pixels, const PatchSearch& patch_search,
          std::span<float> distances, std::optional<std::span<Place>> places, Place origin = {});

  const Pixels& image;
  const Pixels& source;
  const PatchSearch& search;
  const Shape shape;
  /// The rows and columns of patches. Those that are listed make one row.
  const Shape grid;
  /// The corners of the source's patches.
  const Rect corners;
  /// No candidate lies more rows or columns from its window's centre.
  Shape radius;
  const bool is_volume;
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
    return {std::min(2 * radius.height + 1, corners.height),
            std::min(2 * radius.width + 1, corners.width)};
  }

  /// The pixels that such a window covers.
  [[nodiscard]] Shape window_pixels() const {
    return {window_size().height + shape.height - 1, window_size().width + shape.width - 1};
  }

  [[nodiscard]] Place place(std::size_t patch) const {
    if (search.at) return (*search.at)[patch];
    return {static_cast<int>(patch / grid.width) * search.stride,
            static_cast<int>(patch % grid.width) * search.stride};
  }

  /// True if neighbouring patches, or their windows, need not lie side by side.
  [[nodiscard]] bool is_scattered() const { return search.at || search.guess.size() > 1; }
  [[nodiscard]] Place guess(std::size_t patch) const {
    return search.guess.empty() ? Place{} : search.guess[search.guess.size() > 1 ? patch : 0];
  }
  /// Of the patch's window. Offsets count from here.
  [[nodiscard]] Place centre(std::size_t patch) const {
    return {place(patch).y + guess(patch).y, place(patch).x + guess(patch).x};
  }

  /// The corners within the radius of any of the `centres`.
  [[nodiscard]] Rect window(const Rect& centres) const;
  [[nodiscard]] Rect window(std::size_t patch) const {
    return window({centre(patch).y, centre(patch).x, 1, 1});
  }

  /// Whether a patch of the source, which must be in a window, lies wholly on its mask.
  [[nodiscard]] bool is_candidate(Place corner) const {
    return !on_mask_ || on_mask_[std::ptrdiff_t{corner.y} * source.width + corner.x] != 0;
  }
  [[nodiscard]] bool is_apart(int dy, int dx) const {
    return std::max(std::abs(dy), std::abs(dx)) >= search.apart;
  }
  /// Makes the distances of a block infinite where is_candidate() or is_apart() fails.
  void exclude(Place centre, Place guess, const Rect& offsets, double* distances) const;

  /// Records the answers of the patch whose window has this centre, and empties their list.
  void write(std::size_t patch, Place centre, Shortlist& list) const;
  /// Where the answers go, for those that write them themselves. They are k for each patch.
  [[nodiscard]] float* distances() const { return distances_.data(); }
  [[nodiscard]] Place* places() const { return places_.data(); }
  /// Makes a patch's costs infinite, unless write_costs() is going to cover them all.
  void clear_costs(std::size_t patch) const;
  void write_costs(std::size_t patch, const Rect& offsets, const double* distances) const;
  /// The places last written for a patch.
  [[nodiscard]] std::span<const Place> answers(std::size_t patch) const {
    return places_.subspan(patch * search.k, kept);
  }

 private:
  [[nodiscard]] bool reads_little(Shape each, const Pixels& pixels) const;
  [[nodiscard]] Rect covered_by_window(std::size_t patch) const;
  void check_samples(Place origin);
  void find_candidates();
  [[nodiscard]] float reported(double distance) const;

  /// A flag for each of the source's pixels, of which only those in a window are ever touched.
  std::unique_ptr<std::uint8_t[]> on_mask_;
  /// The rows and columns of a patch's costs.
  Shape volume_;
  std::span<float> distances_;
  std::span<Place> places_;
};

/// Checks a search against its image, and returns Problem::grid.
Shape grid_of(const Pixels& image, const PatchSearch& search);

}  // namespace pyfic::patches
