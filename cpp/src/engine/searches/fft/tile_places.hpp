#pragma once

#include "engine/screen/screen.hpp"
#include "engine/searches/fft/tiling.hpp"

namespace pyfic {

/// Which domain each result stands for, when a range is correlated with a turned tile.
class TilePlaces : public Places {
 public:
  TilePlaces() = default;
  /// `size` is the tile's before it is turned; `lanes` and `strip_size` are the transform's.
  TilePlaces(const DomainPool& domains, const PoolTile& tile, Shape size, Shape range, int isometry,
             int lanes, std::size_t strip_size);

  [[nodiscard]] Candidate candidate(std::size_t place) const override;

  /// The part of the grid that the tile searches. It may be empty.
  [[nodiscard]] Rect window() const { return window_; }

  /// Sets each place of `result` that stands for a domain to its entry in `values`, which covers
  /// the window.
  void arrange(const float* values, float* result) const;

  /// Sets each place of `result` that stands for no domain to kNoDomain, gaps apart.
  void blank_others(float* result) const;

 private:
  template <class Visit>
  void for_each_place(const Visit& visit) const;

  int isometry_ = 0;
  int step_ = 1;
  int lanes_ = 1;
  std::size_t strip_size_ = 0;
  Rect window_;
  /// For each row and each column of the results, the row or column of the window, or -1.
  std::vector<int> down_;
  std::vector<int> across_;
};

}  // namespace pyfic
