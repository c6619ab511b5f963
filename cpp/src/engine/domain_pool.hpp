#pragma once

#include "engine/collage_error.hpp"
#include "engine/window.hpp"

namespace pyfic {

/// A domain, at its full-resolution position. Of two with equal errors the lesser wins.
struct Candidate {
  int isometry = 0;
  int y = 0;
  int x = 0;

  auto operator<=>(const Candidate&) const = default;
};

/// The isometries from `first` up to, but not including, `last`.
struct Isometries {
  int first = 0;
  int last = 1;

  [[nodiscard]] int count() const { return last - first; }
};

/// The positions of one shape's domains: (row * step, column * step), numbered in raster order.
struct DomainGrid {
  int rows = 0;
  int columns = 0;
  int step = 1;

  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(rows) * columns; }
  [[nodiscard]] Candidate candidate(std::size_t index, int isometry = 0) const {
    return {isometry, static_cast<int>(index / columns) * step,
            static_cast<int>(index % columns) * step};
  }
};

/// The source's 2 x 2 sums (0..1020) in each decimation phase that the pool's step reaches.
///
/// The searches see one kind of pool only. With a shrink of 1 they see the source with each pixel
/// doubled both ways, and a doubled step; with a radius, a part of it that does not wrap.
/// Candidates are in those terms, and in_source() and in_pool() translate.
class DomainPool {
 public:
  /// Samples that may be read past the end of any block's row, whatever they hold.
  static constexpr int kSlack = 64;

  /// Serves ranges of `image` no higher and no wider than `largest`, under each of the pool's
  /// isometries. `part` of the source, if given, starts on the pool's grid and may pass the border.
  DomainPool(GrayView image, GrayView source, const Pool& pool, Shape largest,
             std::optional<Rect> part = std::nullopt);

  /// The picture that ranges come from.
  [[nodiscard]] GrayView image() const { return image_; }
  [[nodiscard]] int isometries() const { return pool_.isometries; }
  [[nodiscard]] int step() const { return pool_.step * zoom_; }
  [[nodiscard]] bool wraps() const { return wraps_; }
  [[nodiscard]] Shape extent() const { return {part_.height * zoom_, part_.width * zoom_}; }

  [[nodiscard]] Candidate in_source(const Candidate& domain) const {
    return {domain.isometry, (domain.y >> (zoom_ - 1)) + part_.y,
            (domain.x >> (zoom_ - 1)) + part_.x};
  }
  [[nodiscard]] Candidate in_pool(const Candidate& domain) const {
    return {domain.isometry, (domain.y - part_.y) * zoom_, (domain.x - part_.x) * zoom_};
  }

  /// True if a range may not use every domain of its grid.
  [[nodiscard]] bool is_limited() const { return pool_.radius.has_value() || avoids_ranges_; }
  [[nodiscard]] Window window(const Rect& range, int isometry) const {
    return {pool_, {source_.height, source_.width}, range, isometry};
  }
  /// Whether a domain, placed in the source, is left out because it overlaps its range.
  [[nodiscard]] bool leaves_out(const Rect& range, const Candidate& domain) const {
    return avoids_ranges_ && overlaps(range, domain);
  }
  /// The pool's step in the source's own pixels.
  [[nodiscard]] int source_step() const { return pool_.step; }

  /// Empty if the pool does not wrap and no such domain fits.
  [[nodiscard]] DomainGrid grid(Shape domain) const;

  /// The first sample of the domain at (y, x), a position of a grid. Its rows are stride() apart;
  /// the planes repeat past the border, so one that wraps is a plain block too.
  [[nodiscard]] const std::int16_t* block(int y, int x) const {
    return phases_[(y & 1) * 2 + (x & 1)].data() + (y >> 1) * stride_ + (x >> 1);
  }
  [[nodiscard]] std::ptrdiff_t stride() const { return stride_; }
  /// The size of each phase's plane: block(y, x) exists if y / 2 and x / 2 are below it.
  [[nodiscard]] Shape plane() const { return {rows_, static_cast<int>(stride_)}; }

  /// <D, 1> and <D, D> for each position of grid(domain), in time independent of the shape.
  [[nodiscard]] std::vector<Moments> moments(Shape domain) const;
  /// For a window of that grid, writes each averaged domain's mean and its distance from that, |d|.
  void measure(Shape domain, Rect window, View<float> means, View<float> norms) const;

 private:
  void decimate(int phase_y, int phase_x);
  [[nodiscard]] bool overlaps(const Rect& range, const Candidate& domain) const;

  GrayView image_;
  GrayView source_;
  Pool pool_;
  /// 2 with a shrink of 1, and otherwise 1.
  int zoom_;
  bool wraps_;
  bool avoids_ranges_;
  Rect part_;
  int rows_ = 0;
  std::ptrdiff_t stride_ = 0;
  std::array<std::vector<std::int16_t>, 4> phases_;
};

}  // namespace pyfic
