#pragma once

#include <span>
#include <vector>

#include "engine/index/planes.hpp"
#include "engine/job.hpp"

namespace pyfic::indexed {

/// Compares one range at a time with domains that lie anywhere in some Planes.
class Scanner {
 public:
  Scanner(const Planes& planes, const Levels& levels);

  /// Takes the matcher's range with `isometry` undone, down-filtered as the planes are.
  void load(const Matcher& matcher, int isometry);
  /// Takes a domain as the range.
  void load(Leaf leaf);

  /// What was loaded, in sums of four.
  [[nodiscard]] Block range() const { return {range_.data(), shape_.height, shape_.width, width_}; }
  [[nodiscard]] const Moments& moments() const { return moments_; }

  /// Measures up to kMeasuredAtOnce leaves. Returns the mask of those for which |r - s d|^2, in
  /// grey levels, is at most `limit` at the best of the quantizer's scales.
  std::uint32_t measure(std::span<const Leaf> leaves, double limit) {
    measured_ += std::ssize(leaves);
    return kernel_(probe_, scales_, leaves.data(), static_cast<int>(leaves.size()),
                   limit + rounding_, measures_);
  }
  /// That error, for a leaf in the last measure()'s mask.
  [[nodiscard]] double error(int index) const { return measures_.errors[index]; }
  /// The cosine of any measured leaf's angle to the range, both less their means; 0 if either is
  /// flat.
  [[nodiscard]] double cosine(int index) const;

  /// The part of a mask of `leaves` that the matcher admits.
  [[nodiscard]] std::uint32_t admitted(std::span<const Leaf> leaves, std::uint32_t mask,
                                       const Matcher& matcher) const;

  /// Has the matcher consider every leaf that could win, and returns the least of their errors as
  /// measure() defines it. The planes must be whole, and the matcher's range loaded.
  double offer(std::span<const Leaf> leaves, Matcher& matcher);

  /// Counts what was measured and the matcher has not counted.
  void report(Job& job) const;

 private:
  void summarize();
  [[nodiscard]] Moments domain(int index) const {
    return {static_cast<std::int64_t>(measures_.sums[index]),
            static_cast<std::int64_t>(measures_.squares[index])};
  }

  Measures measures_{};
  const Planes& planes_;
  Shape shape_;
  Scales scales_;
  Probe probe_;
  decltype(&baseline::measure_leaves) kernel_ = PYFIC_DISPATCH(measure_leaves);
  /// Rows are padded with zeros to whole chunks.
  std::ptrdiff_t width_;
  std::vector<std::int16_t> range_;
  Moments moments_;
  int isometry_ = 0;
  double rounding_;
  std::int64_t measured_ = 0;
};

}  // namespace pyfic::indexed
