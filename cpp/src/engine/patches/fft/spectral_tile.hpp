#pragma once

#include "base/parallel.hpp"
#include "engine/patches/fft/correlations.hpp"
#include "engine/patches/patch.hpp"
#include "fft/overlap_save.hpp"

namespace pyfic::patches {

/// The samples that matter: those within `reach` of their plane's level. Without levels, all do.
struct Focus {
  std::span<const double> levels = {};
  double reach = kInfinity;
};

/// One tile of a source at a time, and its correlations with patches, all of one shape and metric.
/// This is Hartenstein and Saupe's method: products, and for a masked patch sums and sums of
/// squares too, come from the pruned transform.
class SpectralTile {
 public:
  /// `mask` is empty, or has a flag for each pixel or each sample. A 0 leaves that one out.
  SpectralTile(const Pixels& source, std::span<const std::uint8_t> mask, double gain, Shape size,
               Shape shape);

  /// Takes the candidates at `corners`, in some of the channels. If they will share a mean, they
  /// must share a level.
  void load(const Rect& corners, int first_channel, int channels, bool shares_level,
            const Focus& focus = {});

  /// Compares a patch with the loaded planes from `first_plane` on. Valid until the next call.
  Correlations estimate(const Patch& patch, int first_plane, Worker& worker);

  /// The samples as the source has them.
  const Cutout<double>& samples();

 protected:
  struct PlaneSpectra {
    /// What has been taken from the samples, since errors grow with their size.
    double level;
    Magnitudes magnitudes;
    AlignedVector<double> spectrum;
    /// Empty until a masked patch needs it.
    AlignedVector<double> squares_spectrum;
  };

  [[nodiscard]] View<const double> centred(int plane) const;
  [[nodiscard]] View<double> rows_of(AlignedVector<double>& results) const;
  [[nodiscard]] bool counts(int plane, int y, int x) const {
    const std::ptrdiff_t channel = flags_per_pixel_ > 1 ? first_channel_ + plane : 0;
    return mask_.empty() ||
           mask_[(std::ptrdiff_t{y} * source_.width + x) * flags_per_pixel_ + channel] != 0;
  }
  [[nodiscard]] double typical_sample(int plane) const;
  [[nodiscard]] double tolerance_of(const PatchView& patch) const;
  View<const double> block_of(const Patch& patch, int index, double level);
  double multiply(const Patch& patch, int first_plane, Worker& worker);
  void measure(const Patch& patch, int first_plane, Worker& worker);
  void add_sums(const Patch& patch, int patch_plane, int plane, bool squares, bool adds);
  void mark_flat(const Patch& patch, int first_plane);

  const Pixels& source_;
  std::span<const std::uint8_t> mask_;
  std::ptrdiff_t flags_per_pixel_;
  double gain_;
  Shape shape_;
  Transform<double> transform_;
  Rect corners_;
  int first_channel_ = 0;
  Cutout<double> centred_;
  Cutout<double> samples_;
  bool has_samples_ = false;
  std::vector<PlaneSpectra> planes_;
  /// The first plane of the unmasked patch that energies_ hold for, or -1.
  int measured_ = -1;
  double energy_margin_ = 0;
  AlignedVector<double> products_;
  AlignedVector<double> energies_;
  AlignedVector<double> sums_;
  std::vector<double> work_;
};

}  // namespace pyfic::patches
