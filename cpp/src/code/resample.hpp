#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "base/parallel.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

/// Calls add(source index, share) for the source cells under cell `index`, when `from` cells and
/// `to` cells span one length. The shares sum to `from`.
template <class Add>
void for_each_overlap(std::int64_t index, std::int64_t from, std::int64_t to, const Add& add) {
  const std::int64_t begin = index * from;
  const std::int64_t end = begin + from;
  for (std::int64_t cell = begin / to; cell * to < end; ++cell) {
    const std::int64_t share = std::min(end, (cell + 1) * to) - std::max(begin, cell * to);
    add(static_cast<int>(cell), static_cast<double>(share));
  }
}

/// Sets each sample of `target` to convert(the average of `source` over its area).
template <class Source, class Target, class Convert>
void resample(View<const Source> source, View<Target> target, const Execution& execution,
              const Convert& convert) {
  const double area = static_cast<double>(source.height) * source.width;
  const bool same_size = source.height == target.height && source.width == target.width;
  parallel_for(target.height, execution, [&](std::size_t index, int) {
    const auto y = static_cast<int>(index);
    if (same_size) {
      std::transform(source.row(y), source.row(y) + source.width, target.row(y), convert);
      return;
    }
    std::vector<double> columns(source.width, 0.0);
    for_each_overlap(y, source.height, target.height, [&](int row, double share) {
      for (int x = 0; x < source.width; ++x) columns[x] += share * source(row, x);
    });
    for (int x = 0; x < target.width; ++x) {
      double total = 0;
      for_each_overlap(x, source.width, target.width,
                       [&](int column, double share) { total += share * columns[column]; });
      target(y, x) = convert(total / area);
    }
  });
}

}  // namespace pyfic
