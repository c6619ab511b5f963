#include "engine/patches/problem.hpp"

#include <stdexcept>
#include <string>

#include "base/require.hpp"

namespace pyfic::patches {
namespace {

constexpr std::int64_t kMostPatchSamples = 1 << 28;
constexpr int kLargestArgument = 1 << 28;
/// The low bits of a double's mantissa, which a float lacks.
constexpr std::uint64_t kBitsBelowFloat = (std::uint64_t{1} << 29) - 1;

/// Returns the corners of the picture's patches.
Rect check_picture(const Pixels& pixels, const std::string& name, const PatchSearch& search,
                   std::span<const std::uint8_t> mask) {
  check_pixels(pixels, name.c_str());
  require(search.height <= pixels.height && search.width <= pixels.width,
          "a patch of size " + pair_of(search.height, search.width) + " is larger than the " +
              name + ", of size " + pair_of(pixels.height, pixels.width));
  require(mask.empty() || std::ssize(mask) == shape_of(pixels).area(),
          "the " + name + "'s mask must have its height and width");
  return {0, 0, pixels.height - search.height + 1, pixels.width - search.width + 1};
}

}  // namespace

Shape grid_of(const Pixels& image, const PatchSearch& search) {
  require(std::min({search.height, search.width, search.stride, search.k}) >= 1,
          "size, stride and k must be at least 1");
  require(std::max(search.k, search.stride) <= kLargestArgument,
          "k and stride must be at most 2^28");
  require(search.radius.value_or(0) >= 0 && search.apart >= 0 && search.epsilon >= 0,
          "radius, apart and epsilon must be at least 0");
  const Rect corners = check_picture(image, "image", search, search.mask);
  require(shape_of(search).area() <= kMostPatchSamples / image.channels,
          "a patch may have at most 2^28 samples");
  if (!search.at)
    return {(corners.height - 1) / search.stride + 1, (corners.width - 1) / search.stride + 1};
  require(search.at->size() <= std::numeric_limits<int>::max(), "at has over 2^31 corners");
  for (const auto& [y, x] : *search.at) {
    if (y >= 0 && x >= 0 && y < corners.height && x < corners.width) continue;
    throw std::invalid_argument("at has the corner " + pair_of(y, x) +
                                ", but patches fit only from (0, 0) to " +
                                pair_of(corners.height - 1, corners.width - 1));
  }
  return {1, static_cast<int>(search.at->size())};
}

Problem::Problem(const Pixels& image_pixels, const Pixels& source_pixels,
                 const PatchSearch& patch_search, std::span<float> distances,
                 std::span<Place> places)
    : image(image_pixels),
      source(source_pixels),
      search(patch_search),
      shape{search.height, search.width},
      grid(grid_of(image, search)),
      corners(check_picture(source, "source", search, search.source_mask)),
      radius(std::max({image.height, image.width, source.height, source.width})),
      distances_(distances),
      places_(places) {
  require(image.channels == source.channels, "the image has " + std::to_string(image.channels) +
                                                 " channels, but the source has " +
                                                 std::to_string(source.channels));
  require(distances.size() == size() * search.k && places.size() == distances.size(),
          "distances and places must hold k items for each patch");
  radius = std::min(radius, search.radius.value_or(radius));
  kept = static_cast<int>(std::min<std::int64_t>(search.k, window_size().area()));
  check_samples();
  if (!search.source_mask.empty())
    on_mask_ = boxes_within(search.source_mask, {source.height, source.width}, shape);
  if (search.metric == Metric::kNcc) {
    rounding = {0x1p20, kBitsBelowFloat};
  } else {
    rounding = has_integers() && !is_centred() ? Rounding{0x1p52, 0} : Rounding{0, kBitsBelowFloat};
  }
}

void Problem::check_samples() {
  const SampleStats patches(image, search.mask);
  if (!patches.is_finite.empty()) {
    const auto is_clean = boxes_within(patches.is_finite, {image.height, image.width}, shape);
    for (std::size_t patch = 0; patch < size(); ++patch) {
      const auto [y, x] = place(patch);
      if (is_clean[std::ptrdiff_t{y} * image.width + x] != 0) continue;
      throw std::invalid_argument("the image has NaN or infinite values in the patch at " +
                                  pair_of(y, x) + "; leave them out with mask");
    }
  }
  const SampleStats candidates(source, search.source_mask);
  require(candidates.is_finite.empty(),
          "the source, which by default is the image, has NaN or infinite values; leave them out "
          "with source_mask");
  peak = std::max(patches.peak, candidates.peak);
  gain = safe_gain(peak);
  check_gain(image, search.mask, gain);
  check_gain(source, search.source_mask, gain);
}

Rect Problem::window(const Rect& places) const {
  return overlap(corners, {places.y - radius, places.x - radius, places.height + 2 * radius,
                           places.width + 2 * radius});
}

void Problem::exclude(Place patch, const Rect& offsets, double* distances) const {
  if (search.apart > 0) {
    const int reach = std::min(search.apart - 1, radius);
    const Rect close = overlap(offsets, {-reach, -reach, 2 * reach + 1, 2 * reach + 1});
    for (int y = close.y; close.width > 0 && y < close.y + close.height; ++y) {
      std::fill_n(distances + (y - offsets.y) * offsets.width + close.x - offsets.x, close.width,
                  kInfinity);
    }
  }
  if (on_mask_.empty()) return;
  static constexpr double kPenalties[] = {kInfinity, 0};
  for (std::ptrdiff_t y = 0; y < offsets.height; ++y, distances += offsets.width) {
    const std::uint8_t* row =
        &on_mask_[(patch.y + offsets.y + y) * source.width + patch.x + offsets.x];
    for (int x = 0; x < offsets.width; ++x) distances[x] += kPenalties[row[x]];
  }
}

void Problem::write(std::size_t patch, Place corner, Shortlist& list) const {
  // The gain is undone in two steps, since its square may overflow.
  const double first_unit = search.metric == Metric::kNcc ? 1 : 1 / gain;
  const double second_unit = search.metric == Metric::kSad ? 1 : first_unit;
  std::size_t slot = patch * search.k;
  for (const Hit& hit : finish(list)) {
    distances_[slot] = static_cast<float>(hit.distance * first_unit * second_unit);
    places_[slot++] = {corner.y + hit.dy, corner.x + hit.dx};
  }
  for (; slot < (patch + 1) * search.k; ++slot) {
    distances_[slot] = std::numeric_limits<float>::infinity();
    places_[slot] = {-1, -1};
  }
  list = {{kInfinity, 0, 0}, list.entries, 0, 0, list.k, list.capacity};
}

}  // namespace pyfic::patches
