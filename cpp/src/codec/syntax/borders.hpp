#pragma once

// What the leaves above and to the left of a node look like, in constant time.

#if defined(__SSE2__) || defined(_M_X64)
#include <emmintrin.h>
#endif

#include "base/hints.hpp"
#include "codec/syntax/network.hpp"

namespace pyfic::codec {

/// `kind` is 0 for a flat leaf, 1 for a mapped one, and 3 for any with terms.
inline Mark mark_of(int mean, const Pair& log, int kind, int magnitude) {
  const auto words = [](int low, int high) {
    return static_cast<std::uint64_t>(low) | static_cast<std::uint64_t>(high) << 32;
  };
  return {words(2 * mean, mean), words(log[kY] + (log[kX] << 16), kind + (magnitude << 16))};
}

inline Mark mark_of(const Node& leaf, const Mapping& mapping) {
  return mark_of(leaf.mean, leaf.block.log, mapping.source != Source::kFlat ? 1 : 0,
                 leaf.magnitude());
}

/// Writes the running sums of a mark after sums[0], `Run` at a time.
template <int Run = 4>
PYFIC_INLINE void extend(Mark* sums, int count, const Mark& mark) {
#if defined(__SSE2__) || defined(_M_X64)
  const __m128i step =
      _mm_set_epi64x(static_cast<long long>(mark.traits), static_cast<long long>(mark.means));
  auto* target = reinterpret_cast<__m128i*>(sums);
  __m128i sum = *target;
  const auto advance = [&] { *++target = sum = _mm_add_epi32(sum, step); };
#else
  using Fields = std::array<std::uint32_t, 4>;
  const auto step = std::bit_cast<Fields>(mark);
  auto sum = std::bit_cast<Fields>(*sums);
  const auto advance = [&] {
    for (int i = 0; i < 4; ++i) sum[i] += step[i];
    *++sums = std::bit_cast<Mark>(sum);
  };
#endif
  do {
    for (int i = 0; i < Run; ++i) advance();
  } while ((count -= Run) > 0);
}

/// A line of running sums along the pixel grid has room for extend() to overrun.
inline constexpr int kLineLength = kRootSide + 5;
using Line = std::array<Mark, kLineLength>;

/// Where a block's left and top borders start, inside Borders.
struct BorderSums {
  Mark* left;
  Mark* top;

  /// Those of the block this many pixels further down and to the right.
  [[nodiscard]] BorderSums moved(std::ptrdiff_t down, std::ptrdiff_t right) const {
    return {left + down + right * kLineLength, top + right + down * kLineLength};
  }

  /// Marks the far sides of a leaf. Leaves reach each line in order, so what is written past a
  /// leaf's end is never read.
  template <int RunDown = 4, int RunAcross = 4>
  PYFIC_INLINE void add(int height, int width, const Mark& mark) const {
    extend<RunDown>(moved(0, width).left, height, mark);
    extend<RunAcross>(moved(height, 0).top, width, mark);
  }

  /// Starts to load what add() would write to.
  void prefetch(int height, int width) const {
    pyfic::prefetch<3>(moved(0, width).left);
    pyfic::prefetch<3>(moved(height, 0).top);
  }
};

/// The lines inside one root.
class Borders {
 public:
  /// line(kX, y) runs along x above row y; line(kY, x) runs along y left of column x.
  [[nodiscard]] Mark* line(int axis, int position) { return &marks_[start_of(axis, position)]; }

  void add(const Block& leaf, const Mark& mark) {
    before(leaf).add(leaf.side(kY), leaf.side(kX), mark);
  }

  [[nodiscard]] BorderSums before(const Block& block) {
    const auto [y, x] = block.corner;
    return {line(kY, x) + y, line(kX, y) + x};
  }

 private:
  static constexpr std::size_t start_of(int axis, int position) {
    return static_cast<std::size_t>((axis * (kRootSide + 1) + position) * kLineLength);
  }

  std::array<Mark, std::size_t{2} * (kRootSide + 1) * kLineLength> marks_{};
};

/// The lines between roots. A root may be entered once those above and to its left have been left.
class RootBorders {
 public:
  RootBorders(const RootGrid& grid, const std::vector<int>& means, bool is_chroma)
      : grid_(grid),
        means_(means),
        is_chroma_(is_chroma),
        lines_{std::vector<Line>(grid.rows()), std::vector<Line>(grid.columns())} {}

  Node enter(int index, Borders& borders) const {
    const Pair place = place_of(index);
    const Pair counts{grid_.rows(), grid_.columns()};
    Node root{{{0, 0}, grid_[index].log},        {}, {}, means_[index],
              trait_pair(0, is_chroma_ ? 1 : 0), 0};
    for (const int axis : {kY, kX}) {
      Mark* line = borders.line(axis, 0);
      if (place[1 - axis] > 0) {
        std::ranges::copy(lines_[axis][place[axis]], line);
      } else {
        extend(line, kRootSide, mark_of(root, {}));
      }
      const int stride = axis == kY ? grid_.columns() : 1;
      const int next = place[axis] + 1 < counts[axis] ? index + stride : index;
      root.set_beyond(axis, means_[next], grid_[next].log);
    }
    return root;
  }

  void leave(int index, Borders& borders) {
    for (const int axis : {kY, kX})
      std::copy_n(borders.line(axis, grid_[index].side(1 - axis)), kLineLength,
                  lines_[axis][place_of(index)[axis]].begin());
  }

 private:
  [[nodiscard]] Pair place_of(int index) const {
    return {index / grid_.columns(), index % grid_.columns()};
  }

  const RootGrid& grid_;
  const std::vector<int>& means_;
  bool is_chroma_;
  std::array<std::vector<Line>, 2> lines_;
};

}  // namespace pyfic::codec
