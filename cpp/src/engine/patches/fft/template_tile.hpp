#pragma once

#include "engine/patches/fft/spectral_tile.hpp"

namespace pyfic::patches {

/// A template, ready to be scored.
struct Template {
  Template(const Pixels& pattern, double gain, std::span<const std::uint8_t> mask,
           const TemplateOptions& options);

  Cutout<double> samples;
  Patch patch;
  /// How many samples of each group must count in the image too.
  double least_overlap;
  /// For an image with a mask: no part of the normalized template has less energy, unless flat.
  double faintest_energy = 0;
};

/// Scores a template in one tile of an image at a time, each to within 0.001.
class TemplateTile : public SpectralTile {
 public:
  TemplateTile(const Pixels& image, std::span<const std::uint8_t> mask, double gain, Shape size,
               const Template& wanted)
      : SpectralTile(image, mask, gain, size, wanted.patch.shape()), wanted_(wanted) {}

  /// Takes the candidates at `corners` that start at the channels from `first` up to `last`.
  void begin(const Rect& corners, int first, int last);
  /// Scores those that start at the next of them.
  void score_next(View<double> scores, Worker& worker);

 private:
  /// Candidates whose scores are still open. None has more than this `energy`.
  struct Doubts {
    std::vector<Place> corners;
    double energy;
  };

  [[nodiscard]] const Patch& patch() const { return wanted_.patch; }
  /// Writes every score that the transforms settle, and returns the most energy that one of the
  /// others can have. Those get kUnsureScore, or kFaintTemplate if it is the template that is
  /// faint.
  double estimate_scores(View<double> scores, const Focus& focus, Worker& worker);
  double score_overlaps(View<double> scores, Worker& worker);
  [[nodiscard]] double faintest_energy();
  void settle(Doubts doubts, View<double> scores, Worker& worker);
  [[nodiscard]] double first_sample(int plane, Place corner);
  [[nodiscard]] double score_alone(Place corner);

  const Template& wanted_;

  int channel_ = 0;
  int last_channel_ = 0;
  /// The loaded plane that is that channel, and whether the planes have lost samples to a focus.
  int first_ = 0;
  bool is_focused_ = false;
  /// The number of doubts in the tile at first, and of those that have been settled.
  std::size_t doubted_ = 0;
  std::size_t settled_ = 0;
  std::optional<double> faintest_energy_;
  // These serve an image with a mask.
  AlignedVector<double> flags_spectrum_;
  AlignedVector<double> overlaps_;
  AlignedVector<double> own_sums_;
  AlignedVector<double> own_energies_;
  std::optional<Patch> overlapping_;
};

}  // namespace pyfic::patches
