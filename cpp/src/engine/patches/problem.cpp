#include "engine/patches/problem.hpp"

#include "base/isometry.hpp"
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

/// The search's radius, or less if no window could tell the difference.
Shape radius_of(const PatchSearch& search, int longest_side) {
  require(search.radius || (search.guess.empty() && !search.radius_across),
          "guess and radius_across need a radius");
  std::int64_t longest_guess = 0;
  for (const auto& [y, x] : search.guess)
    longest_guess = std::max({longest_guess, std::abs(std::int64_t{y}), std::abs(std::int64_t{x})});
  require(longest_guess <= kLargestArgument, "guess must be from -2^28 to 2^28");
  const int most = longest_side + static_cast<int>(longest_guess);
  const int down = search.radius.value_or(most);
  return {std::min(down, most), std::min(search.radius_across.value_or(down), most)};
}

}  // namespace

Shape grid_of(const Pixels& image, const PatchSearch& search) {
  require(std::min({search.height, search.width, search.stride, search.k}) >= 1,
          "size, stride and k must be at least 1");
  require(std::max(search.k, search.stride) <= kLargestArgument,
          "k and stride must be at most 2^28");
  require(search.radius.value_or(0) >= 0 && search.radius_across.value_or(0) >= 0 &&
              search.apart >= 0 && search.epsilon >= 0,
          "radius, apart and epsilon must be at least 0");
  const Rect corners = check_picture(image, "image", search, search.mask);
  require(shape_of(search).area() <= kMostPatchSamples / image.channels,
          "a patch may have at most 2^28 samples");
  if (!search.at)
    return {(corners.height - 1) / search.stride + 1, (corners.width - 1) / search.stride + 1};
  require(search.at->size() <= std::numeric_limits<int>::max(), "at has over 2^31 corners");
  for (const auto& [y, x] : *search.at) {
    if (holds(corners, y, x)) continue;
    throw std::invalid_argument("at has the corner " + pair_of(y, x) +
                                ", but patches fit only from (0, 0) to " +
                                pair_of(corners.height - 1, corners.width - 1));
  }
  return {1, static_cast<int>(search.at->size())};
}

Problem::Problem(const Pixels& image_pixels, const Pixels& source_pixels,
                 const PatchSearch& patch_search, std::span<float> distances,
                 std::optional<std::span<Place>> places, Place origin)
    : image(image_pixels),
      source(source_pixels),
      search(patch_search),
      shape{search.height, search.width},
      grid(grid_of(image, search)),
      corners(check_picture(source, "source", search, search.source_mask)),
      radius(radius_of(search, std::max({image.height, image.width, source.height, source.width}))),
      is_volume(!places),
      distances_(distances),
      places_(places.value_or(std::span<Place>{})) {
  require(image.channels == source.channels, "the image has " + std::to_string(image.channels) +
                                                 " channels, but the source has " +
                                                 std::to_string(source.channels));
  require(search.guess.size() <= 1 || search.guess.size() == size(),
          "guess must have one offset, or one for each patch");
  if (is_volume) {
    require(search.radius.has_value(), "a cost volume needs a radius");
    const int across = search.radius_across.value_or(*search.radius);
    require(std::max(*search.radius, across) <= kLargestArgument, "radius must be at most 2^28");
    volume_ = {2 * *search.radius + 1, 2 * across + 1};
    require(distances.size() % volume_.area() == 0 && distances.size() / volume_.area() == size(),
            "costs must hold a whole window for each patch");
  } else {
    require(distances.size() == size() * search.k && places_.size() == distances.size(),
            "distances and places must hold k items for each patch");
  }
  kept = static_cast<int>(std::min<std::int64_t>(is_volume ? 1 : search.k, window_size().area()));
  check_samples(origin);
  if (!search.source_mask.empty()) find_candidates();
  if (search.metric == Metric::kNcc) {
    rounding = {0x1p20, kBitsBelowFloat};
  } else {
    rounding = has_integers() && !is_centred() ? Rounding{0x1p52, 0} : Rounding{0, kBitsBelowFloat};
  }
}

/// Whether it is less work to read a part of this size for each patch, than the whole picture.
bool Problem::reads_little(Shape each, const Pixels& pixels) const {
  return static_cast<double>(size()) * static_cast<double>(each.area()) <
         static_cast<double>(shape_of(pixels).area());
}

Rect Problem::covered_by_window(std::size_t patch) const {
  return is_empty(window(patch)) ? Rect{} : covered_by(window(patch), shape);
}

void Problem::check_samples(Place origin) {
  // A NaN or a huge value that nothing covers does no harm, so the parts have the last word.
  const auto scan = [&](const Pixels& pixels, std::span<const std::uint8_t> mask, Shape each,
                        const auto& part_of, const auto& complaint) {
    SampleStats stats;
    if (!has_floats(pixels) || !reads_little(each, pixels)) {
      stats.add(pixels, mask, frame_of(pixels));
      const bool may_miss_huge = search.at && search.radius && safe_gain(stats.peak) < 1;
      if (stats.is_finite && !may_miss_huge) return stats;
      stats = {};
    }
    for (std::size_t patch = 0; patch < size(); ++patch) {
      stats.add(pixels, mask, part_of(patch));
      if (!stats.is_finite) throw std::invalid_argument(complaint(place(patch)));
    }
    return stats;
  };
  const SampleStats patches = scan(
      image, search.mask, shape,
      [&](std::size_t patch) { return covered_by({place(patch).y, place(patch).x, 1, 1}, shape); },
      [&](Place at) {
        return "the image has NaN or infinite values in the patch at " +
               pair_of(origin.y + at.y, origin.x + at.x) + "; leave them out with mask";
      });
  const SampleStats candidates = scan(
      source, search.source_mask, window_pixels(),
      [&](std::size_t patch) { return covered_by_window(patch); },
      [](Place) {
        return "the source, which by default is the image, has NaN or infinite values; leave them "
               "out with source_mask";
      });
  peak = std::max(patches.peak, candidates.peak);
  gain = safe_gain(peak);
  check_gain(image, search.mask, gain);
  check_gain(source, search.source_mask, gain);
}

void Problem::find_candidates() {
  on_mask_ = std::make_unique_for_overwrite<std::uint8_t[]>(search.source_mask.size());
  const auto flags = view_of(search.source_mask, shape_of(source));
  const View<std::uint8_t> within{on_mask_.get(), source.height, source.width, source.width};
  if (!reads_little(window_pixels(), source)) return find_boxes(flags, shape, within);
  for (std::size_t patch = 0; patch < size(); ++patch) {
    const Rect part = covered_by_window(patch);
    find_boxes(crop(flags, part), shape, crop(within, part));
  }
}

Rect Problem::window(const Rect& centres) const {
  return overlap(corners, {centres.y - radius.height, centres.x - radius.width,
                           centres.height + 2 * radius.height, centres.width + 2 * radius.width});
}

void Problem::exclude(Place centre, Place guess, const Rect& offsets, double* distances) const {
  if (search.apart > 0) {
    const int reach = std::min(search.apart - 1, kLargestArgument);
    const Rect close =
        overlap(offsets, {-reach - guess.y, -reach - guess.x, 2 * reach + 1, 2 * reach + 1});
    for (int y = close.y; close.width > 0 && y < close.y + close.height; ++y) {
      std::fill_n(distances + (y - offsets.y) * offsets.width + close.x - offsets.x, close.width,
                  kInfinity);
    }
  }
  if (!on_mask_) return;
  static constexpr double kPenalties[] = {kInfinity, 0};
  for (std::ptrdiff_t y = 0; y < offsets.height; ++y, distances += offsets.width) {
    const std::uint8_t* row =
        &on_mask_[(centre.y + offsets.y + y) * source.width + centre.x + offsets.x];
    for (int x = 0; x < offsets.width; ++x) distances[x] += kPenalties[row[x]];
  }
}

float Problem::reported(double distance) const {
  if (gain == 1 || search.metric == Metric::kNcc) return static_cast<float>(distance);
  // The gain is undone in two steps, since its square may overflow.
  return static_cast<float>(distance / gain / (search.metric == Metric::kSad ? 1 : gain));
}

void Problem::clear_costs(std::size_t patch) const {
  if (shape_of(window(patch)) == volume_) return;
  std::ranges::fill(distances_.subspan(patch * volume_.area(), volume_.area()),
                    std::numeric_limits<float>::infinity());
}

void Problem::write_costs(std::size_t patch, const Rect& offsets, const double* distances) const {
  for (std::ptrdiff_t y = offsets.y; y < offsets.y + offsets.height;
       ++y, distances += offsets.width) {
    float* row = &distances_[patch * volume_.area() + (y + volume_.height / 2) * volume_.width +
                             offsets.x + volume_.width / 2];
    std::transform(distances, distances + offsets.width, row,
                   [&](double distance) { return reported(distance); });
  }
}

void Problem::write(std::size_t patch, Place centre, Shortlist& list) const {
  std::size_t slot = patch * search.k;
  for (const Hit& hit : finish(list)) {
    distances_[slot] = reported(hit.distance);
    places_[slot++] = {centre.y + hit.dy, centre.x + hit.dx};
  }
  for (; slot < (patch + 1) * search.k; ++slot) {
    distances_[slot] = std::numeric_limits<float>::infinity();
    places_[slot] = {-1, -1};
  }
  list = {{kInfinity, 0, 0}, list.entries, 0, 0, list.k, list.capacity};
}

}  // namespace pyfic::patches
