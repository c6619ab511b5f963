#pragma once

#include "engine/panel/panel_store.hpp"
#include "engine/screen/screen.hpp"

namespace pyfic {

/// Ranges that are searched together, under isometries whose domains have one shape. Each range
/// under each of those is a probe, and they are numbered range by range.
struct RangeBatch {
  std::span<Screen> screens;
  Isometries isometries;
  Worker* worker = nullptr;

  [[nodiscard]] int per_range() const { return isometries.count(); }
  [[nodiscard]] int probes() const { return static_cast<int>(screens.size()) * per_range(); }
  /// per_range() is a power of two.
  [[nodiscard]] int range_of(int probe) const {
    return probe >> std::countr_zero(0U + per_range());
  }
  [[nodiscard]] Screen& screen_of(int probe) const { return screens[range_of(probe)]; }
  [[nodiscard]] Candidate candidate(int probe, Corner at) const {
    return {isometries.first + (probe & (per_range() - 1)), at.y, at.x};
  }
};

/// Compares a batch of ranges with domains that lie anywhere in some DomainPlanes, a panel at a
/// time. Results last until the next call.
class Scanner {
 public:
  explicit Scanner(const DomainPlanes& planes) : planes_(planes), store_(planes.shape()) {}

  /// Makes the batch's probes, down-filtered as the planes are.
  void load(const RangeBatch& batch);
  /// Takes domains as the probes, for cosines() alone.
  void load(std::span<const Corner> domains);

  [[nodiscard]] int size() const { return static_cast<int>(probes_.size()); }
  /// A probe's samples, which are sums of four less a constant.
  [[nodiscard]] BlockView probe(int number) const {
    return {probes_[number].samples, planes_.shape().height, planes_.shape().width, stride()};
  }

  /// Keeps the comparisons, and their lanes, whose domains could win. Averaging over cells is a
  /// projection, so the error of whole blocks is at least a cell's area times that of the means.
  std::span<const Comparison> sift(std::span<const Corner> panel,
                                   std::span<const Comparison> comparisons);

  /// Offers each screen those of the listed domains that could win, and returns the probes whose
  /// cutoffs rose.
  std::span<const int> offer(std::span<const Corner> panel,
                             std::span<const Comparison> comparisons);
  /// The same for every domain of a list of any length. It sets the comparisons' lanes.
  void offer_run(std::span<const Corner> corners, std::span<Comparison> comparisons) {
    for_each_panel(corners, [&](std::size_t /*first*/, std::span<const Corner> panel) {
      for (Comparison& comparison : comparisons) comparison.lanes = first_lanes(panel.size());
      offer(panel, comparisons);
    });
  }
  /// Brings the cutoffs of a range's probes up to date with its screen's.
  void follow(int range);

  /// For each probe, |cosine| with each lane, to within 2^-19; 0 where either block is flat.
  std::span<const PanelRow<float>> cosines(std::span<const Corner> panel);

  /// Counts what was compared and the matchers have not counted.
  void report(Job& job) const;

 private:
  [[nodiscard]] std::ptrdiff_t stride() const { return (planes_.shape().width + 1) / 2 * 2; }
  [[nodiscard]] View<std::int16_t> samples_of(int probe);
  void resize(int probes);
  void make_room(std::size_t comparisons);
  void filter(BlockView pixels, View<std::int16_t> cells);
  void centre(int probe);
  int correlate(std::span<const Corner> panel, std::span<const Comparison> comparisons,
                unsigned spared);

  const DomainPlanes& planes_;
  PanelStore store_;
  RangeBatch batch_;
  std::vector<std::int16_t> samples_;
  std::vector<Probe> probes_;
  std::vector<double> variations_;
  /// The cutoffs of down-filtered probes. Whole ones use their screens'.
  std::vector<Cutoff> cutoffs_;
  std::vector<Comparison> kept_;
  std::vector<PanelRow<float>> values_;
  std::vector<std::uint8_t> likeliest_;
  std::vector<int> raised_;
  std::vector<int> column_sums_;
  std::int64_t scored_ = 0;
  std::int64_t work_since_poll_ = 0;
};

}  // namespace pyfic
