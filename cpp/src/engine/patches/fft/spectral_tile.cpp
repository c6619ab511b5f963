#include "engine/patches/fft/spectral_tile.hpp"

#include "engine/patches/box_sums.hpp"

namespace pyfic::patches {

/// The most by which rounding moves a sum, over the product of its factors' lengths. Beside the
/// transform's own error, it allows a rounding for each term that is added one by one: in running
/// sums, in centring the patch, and in the distance that a bound must stay under.
double SpectralTile::tolerance_of(const PatchView& patch) const {
  const auto [height, width] = transform_.size();
  const double terms = 1.0 * patch.planes * patch.height * patch.pitch + 2 * height +
                       width * std::sqrt(1.0 * width * kPatchLanes / patch.pitch);
  return transform_.relative_error() + (terms + 64) * 0x1p-53;
}

SpectralTile::SpectralTile(const Pixels& source, std::span<const std::uint8_t> mask, double gain,
                           Shape size, Shape shape)
    : source_(source),
      mask_(mask),
      flags_per_pixel_(std::ssize(mask) / shape_of(source).area()),
      gain_(gain),
      shape_(shape),
      transform_(Fft::kRadix2Pruned, size) {}

View<const double> SpectralTile::centred(int plane) const {
  const Rect& rect = centred_.rect();
  return {centred_.at(plane, rect.y, rect.x), rect.height, rect.width, centred_.stride()};
}

View<double> SpectralTile::rows_of(AlignedVector<double>& results) const {
  // One line more than whole squares need, which also keeps rows apart in the cache.
  const std::ptrdiff_t stride = (corners_.width + 15) / 16 * 16 + 8;
  results.resize(std::max<std::size_t>(results.size(), (corners_.height + 16) * stride));
  return {results.data(), corners_.height, corners_.width, stride};
}

void SpectralTile::load(const Rect& corners, int first_channel, int channels, bool shares_level,
                        const Focus& focus) {
  corners_ = corners;
  first_channel_ = first_channel;
  has_samples_ = false;
  measured_ = -1;
  const Rect rect = covered_by(corners, shape_);
  centred_.load(source_, gain_, rect, first_channel, channels);
  planes_.resize(channels);
  for (int index = 0; index < channels; ++index) {
    PlaneSpectra& plane = planes_[index];
    plane.level = !focus.levels.empty()
                      ? focus.levels[index]
                      : (shares_level && index > 0 ? planes_[0].level : typical_sample(index));
    // What does not count may hold anything, which would widen the margins.
    for (int y = rect.y; y < rect.y + rect.height && !(mask_.empty() && focus.levels.empty());
         ++y) {
      double* sample = centred_.at(index, y, rect.x);
      for (int x = rect.x; x < rect.x + rect.width; ++x, ++sample) {
        if (!counts(index, y, x) || std::abs(*sample - plane.level) > focus.reach)
          *sample = plane.level;
      }
    }
    plane.magnitudes = PYFIC_DISPATCH(subtract)(plane.level, centred_.at(index, rect.y, rect.x),
                                                centred_.plane_size());
    transform_.forward(centred(index), plane.spectrum);
    plane.squares_spectrum.clear();
  }
}

/// The median of a few samples that count. Unlike a mean, it centres a flat plane on exactly 0.
double SpectralTile::typical_sample(int plane) const {
  constexpr std::int64_t kSide = 7;
  const Rect& rect = centred_.rect();
  std::vector<double> samples;
  const auto add = [&](std::int64_t down, std::int64_t across) {
    const Place at{rect.y + static_cast<int>(down), rect.x + static_cast<int>(across)};
    if (counts(plane, at.y, at.x)) samples.push_back(*centred_.at(plane, at.y, at.x));
  };
  for (std::int64_t i = 0; i < kSide * kSide; ++i)
    add((i / kSide * 2 + 1) * rect.height / (2 * kSide),
        (i % kSide * 2 + 1) * rect.width / (2 * kSide));
  for (std::int64_t i = 0; samples.empty() && i < centred_.plane_size(); ++i)
    add(i / rect.width, i % rect.width);
  if (samples.empty()) return 0;
  std::ranges::nth_element(samples, samples.begin() + std::ssize(samples) / 2);
  return samples[samples.size() / 2];
}

const Cutout<double>& SpectralTile::samples() {
  if (!std::exchange(has_samples_, true))
    samples_.load(source_, gain_, centred_.rect(), first_channel_, centred_.planes());
  return samples_;
}

Correlations SpectralTile::estimate(const Patch& patch, int first_plane, Worker& worker) {
  const double patch_energy = multiply(patch, first_plane, worker);
  if (patch.is_masked() || measured_ != first_plane) measure(patch, first_plane, worker);
  measured_ = patch.is_masked() ? -1 : first_plane;
  double energy = 0;
  for (int plane = 0; plane < patch.view().planes; ++plane)
    energy += planes_[first_plane + plane].magnitudes.energy;
  const double tolerance = tolerance_of(patch.view());
  return {products_.data(),
          energies_.data(),
          rows_of(products_).stride,
          corners_.height,
          corners_.width,
          patch_energy,
          4 * tolerance * patch_energy,
          2 * tolerance * std::sqrt(patch_energy) * std::sqrt(energy),
          energy_margin_};
}

/// A plane of the patch as it is correlated: centred, and for kNcc with the length 1 in all.
View<const double> SpectralTile::block_of(const Patch& patch, int index, double level) {
  const PatchView& view = patch.view();
  const double scale = view.metric == Metric::kNcc ? patch.inverse_length() : 1;
  if (view.metric != Metric::kSsd)
    level = view.sums[index / view.planes_in_group] / std::max(view.count, 1.0);
  work_.resize(std::max<std::size_t>(work_.size(), shape_.area()));
  double* block = work_.data();
  for (int y = 0; y < shape_.height; ++y, block += shape_.width) {
    const double* values = patch.values(index).row(y);
    const double* weights = patch.weights(index).row(y);
    for (int x = 0; x < shape_.width; ++x) block[x] = (values[x] - level) * weights[x] * scale;
  }
  return view_of(work_, shape_);
}

/// Makes the products, and returns the energy of the block that the patch became.
double SpectralTile::multiply(const Patch& patch, int first_plane, Worker& worker) {
  double energy = 0;
  for (int index = 0; index < patch.view().planes; ++index) {
    const PlaneSpectra& plane = planes_[first_plane + index];
    const View<const double> block = block_of(patch, index, plane.level);
    energy += std::transform_reduce(block.data, block.data + shape_.area(), block.data, 0.0);
    transform_.correlate_into(block, {}, plane.spectrum, rows_of(products_), index > 0);
    worker.poll();
  }
  return energy;
}

// With e the tolerance, n the patch's area, E a plane's energy and p its peak, the sums of squares
// are off by e E or e sqrt(n) p sqrt(E), and a sum by e sqrt(n E), which moves its square over n by
// twice that times p.
void SpectralTile::measure(const Patch& patch, int first_plane, Worker& worker) {
  const PatchView& view = patch.view();
  const bool is_centred = view.metric != Metric::kSsd;
  double peak = 0;
  for (int index = 0; index < view.planes; ++index) {
    add_sums(patch, index, first_plane + index, true, index > 0);
    peak = std::max(peak, planes_[first_plane + index].magnitudes.peak);
    worker.poll();
  }
  energy_margin_ = 0;
  for (int index = 0; index < view.planes; ++index) {
    const double energy = planes_[first_plane + index].magnitudes.energy;
    energy_margin_ += tolerance_of(view) *
                      (energy + 4 * peak * std::sqrt(energy * static_cast<double>(shape_.area())));
  }
  double least = kInfinity;
  for (int index = 0; is_centred && index < view.planes; ++index) {
    add_sums(patch, index, first_plane + index, false, index % view.planes_in_group > 0);
    if ((index + 1) % view.planes_in_group > 0) continue;
    least = PYFIC_DISPATCH(subtract_squares)(sums_.data(), 1 / std::max(view.count, 1.0),
                                             rows_of(energies_));
  }
  if (view.metric == Metric::kNcc && least <= energy_margin_) mark_flat(patch, first_plane);
}

void SpectralTile::add_sums(const Patch& patch, int patch_plane, int plane, bool squares,
                            bool adds) {
  const View<double> sums = rows_of(squares ? energies_ : sums_);
  const View<const double> samples = centred(plane);
  if (!patch.is_masked()) {
    work_.resize(std::max(work_.size(), 2 * (samples.width + std::size_t{17})));
    return PYFIC_DISPATCH(sum_boxes)({samples.data, samples.stride, shape_.height, shape_.width,
                                      squares, sums, adds, work_.data()});
  }
  AlignedVector<double>& spectrum =
      squares ? planes_[plane].squares_spectrum : planes_[plane].spectrum;
  if (spectrum.empty()) {
    work_.resize(std::max<std::size_t>(work_.size(), centred_.plane_size()));
    std::transform(samples.data, samples.data + centred_.plane_size(), work_.begin(),
                   [](double sample) { return sample * sample; });
    transform_.forward({work_.data(), samples.height, samples.width, samples.stride}, spectrum);
  }
  transform_.correlate_into(patch.weights(patch_plane), {}, spectrum, sums, adds);
}

/// No margin can tell a flat candidate from a faint one, so their samples are compared.
void SpectralTile::mark_flat(const Patch& patch, int first_plane) {
  const Cutout<double>& raw = samples();
  const Rect& rect = raw.rect();
  const int right = shape_.width > 1 ? 1 : 0;
  const std::ptrdiff_t down = shape_.height > 1 ? raw.stride() : 0;
  // Whether each square of 2 x 2 is level. Those that would leave the plane are in no box.
  std::vector<std::uint8_t> is_level(raw.plane_size(), 1);
  std::uint8_t* flags = is_level.data();
  const std::ptrdiff_t count = raw.plane_size() - down - right;
  for (int index = 0; index < patch.view().planes; ++index) {
    const double* own = raw.at(first_plane + index, rect.y, rect.x);
    const double* first = own - index % patch.view().planes_in_group * raw.plane_size();
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      const double level = first[i];
      if (own[i] != level || own[i + right] != level || own[i + down] != level ||
          own[i + down + right] != level)
        flags[i] = 0;
    }
  }
  std::vector<std::uint8_t> is_flat(is_level.size());
  find_boxes({flags, rect.height, rect.width, rect.width},
             {std::max(shape_.height - 1, 1), std::max(shape_.width - 1, 1)},
             view_of(is_flat, shape_of(rect)));
  const View<double> energies = rows_of(energies_);
  for (int y = 0; y < energies.height; ++y) {
    for (int x = 0; x < energies.width; ++x) {
      if (is_flat[y * raw.stride() + x] != 0) energies(y, x) = kInfinity;
    }
  }
}

}  // namespace pyfic::patches
