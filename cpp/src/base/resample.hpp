#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "base/parallel.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

/// Calls add(index, share) for each cell of `length` that the interval from `begin`, which is not
/// negative, to `end` overlaps. The shares sum to the interval's length.
template <class Number, class Add>
void for_each_overlap(Number begin, Number end, Number length, const Add& add) {
  for (auto cell = static_cast<int>(begin / length); cell * length < end; ++cell) {
    const Number share = std::min(end, (cell + 1) * length) - std::max(begin, cell * length);
    add(cell, static_cast<double>(share));
  }
}

/// Sets each sample of `target` to convert(the average of `source` over its area).
template <class Source, class Target, class Convert>
void resample(View<const Source> source, View<Target> target, const Execution& execution,
              const Convert& convert) {
  const double area = static_cast<double>(source.height) * source.width;
  const bool same_size = source.height == target.height && source.width == target.width;
  parallel_for(target.height, execution, [&](std::size_t index, Worker&) {
    const auto y = static_cast<int>(index);
    if (same_size) {
      std::transform(source.row(y), source.row(y) + source.width, target.row(y), convert);
      return;
    }
    const auto under = [](std::int64_t cell, std::int64_t from, std::int64_t to, const auto& add) {
      for_each_overlap(cell * from, (cell + 1) * from, to, add);
    };
    std::vector<double> columns(source.width, 0.0);
    under(y, source.height, target.height, [&](int row, double share) {
      for (int x = 0; x < source.width; ++x) columns[x] += share * source(row, x);
    });
    for (int x = 0; x < target.width; ++x) {
      double total = 0;
      under(x, source.width, target.width,
            [&](int column, double share) { total += share * columns[column]; });
      target(y, x) = convert(total / area);
    }
  });
}

}  // namespace pyfic
