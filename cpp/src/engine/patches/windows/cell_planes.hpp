#pragma once

#include "engine/patches/box_sums.hpp"
#include "engine/patches/windows/sweep_plan.hpp"

namespace pyfic::patches {

/// Fills a plane with cells whose first sample is sample(y, x), or 0 outside `inside`. The others
/// are those of the cell `gap` rows on, moved up by a place and negated if `negates`.
template <class Cell, class Sample>
void pack(Cutout<Cell>& cells, int plane, const Rect& inside, int gap, bool negates,
          const Sample& sample) {
  const Rect rect = cells.rect();
  for (int i = 0; i < rect.height; ++i) {
    const int y = gap < 0 ? rect.y + i : rect.y + rect.height - 1 - i;
    Cell* row = cells.at(plane, y, rect.x);
    if constexpr (std::is_integral_v<Cell>) {
      constexpr int kBits = std::is_same_v<Cell, PairCell> ? 16 : 8;
      if (i >= std::abs(gap)) {
        const Cell* other = cells.at(plane, y + gap, rect.x);
        for (int x = 0; x < rect.width; ++x) row[x] = (negates ? 0 - other[x] : other[x]) << kBits;
      }
    }
    if (!std::is_integral_v<Cell> || i < std::abs(gap)) std::fill_n(row, rect.width, Cell{0});
    if (y < inside.y || y >= inside.y + inside.height) continue;
    const int last = inside.x + inside.width;
    for (int x = inside.x; x < last; ++x) row[x - rect.x] += sample(y, x);
  }
}

inline void measure_moments(const Problem& problem, const Pixels& pixels, const Rect& rect,
                            Cutout<double>& samples, Cutout<double>& moments) {
  const int channels = pixels.channels;
  samples.load(pixels, 1, rect);
  const Shape size{rect.height - problem.shape.height + 1, rect.width - problem.shape.width + 1};
  moments.reset({rect.y, rect.x, size.height, (size.width + 7) / 8 * 8}, channels + 2);
  const auto plane = [&](int index) { return moments.at(index, rect.y, rect.x); };
  std::vector<double> work(2 * (rect.width + std::size_t{17}));
  for (int channel = 0; channel < channels; ++channel) {
    for (const bool squares : {false, true}) {
      const View<double> sums{plane(squares ? channels : channel), size.height, size.width,
                              moments.stride()};
      PYFIC_DISPATCH(sum_boxes)({samples.at(channel, rect.y, rect.x), samples.stride(),
                                 problem.shape.height, problem.shape.width, squares, sums,
                                 squares && channel > 0, work.data()});
    }
  }
  PYFIC_DISPATCH(finish_moments)(plane(0), channels, moments.plane_size(),
                                 static_cast<double>(problem.shape.area()));
}

/// A part of a picture as a sweep reads it.
template <class Cell>
struct CellPlanes {
  void load(const Problem& problem, const SweepPlan& plan, const Pixels& pixels, const Rect& rect) {
    if (plan.uses_moments) measure_moments(problem, pixels, rect, scratch, moments);
    if constexpr (std::is_integral_v<Cell>) {
      values.reset(rect, pixels.channels);
      const Rect inside = overlap(rect, frame_of(pixels));
      const std::ptrdiff_t width = pixels.width;
      const std::ptrdiff_t channels = pixels.channels;
      for (int plane = 0; plane < channels; ++plane) {
        const std::uint8_t* bytes = std::get<const std::uint8_t*>(pixels.data) + plane;
        if (channels == 1) {  // Compilers vectorize this one.
          pack(values, plane, inside, plan.gap, false,
               [=](int y, int x) { return bytes[y * width + x]; });
        } else {
          pack(values, plane, inside, plan.gap, false,
               [=](int y, int x) { return bytes[(y * width + x) * channels]; });
        }
      }
    } else {
      values.load(pixels, problem.gain, rect);
    }
  }

  /// Fills `weights` from the image's mask.
  void weigh(const Problem& problem, const SweepPlan& plan) {
    const Rect& rect = values.rect();
    weights.reset(rect, values.planes());
    const std::uint8_t* mask = problem.search.mask.data();
    const std::ptrdiff_t width = problem.image.width;
    pack(weights, 0, rect, plan.gap, plan.strips.are_carried, [=](int y, int x) -> Cell {
      return mask[y * width + x] != 0 ? (std::is_same_v<Cell, WordCell> ? 255 : 1) : 0;
    });
    for (int plane = 1; plane < weights.planes(); ++plane) {
      std::copy_n(weights.at(0, rect.y, rect.x), weights.plane_size(),
                  weights.at(plane, rect.y, rect.x));
    }
  }

  [[nodiscard]] MomentPlanes moments_at(int y, int x) const {
    if (moments.planes() == 0) return {};
    return {moments.at(0, y, x), moments.stride(), moments.plane_size()};
  }

  Cutout<Cell> values;
  Cutout<Cell> weights;
  Cutout<double> moments;
  Cutout<double> scratch;
};

}  // namespace pyfic::patches
