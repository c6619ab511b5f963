#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pyfic/code.hpp"
#include "pyfic/execution.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

/// The pixels to find a map for.
struct Range {
  Rect box;
  /// Nonzero for each pixel of `box` that belongs, in raster order. Empty: they all do.
  std::vector<std::uint8_t> mask = {};
};

/// A search by its name in search_names(), with any options that it has.
struct Search {
  std::string name = "exact";
  std::map<std::string, double, std::less<>> options = {};
};

/// What a search did, by name. Every search counts "candidates_scored".
using Counters = std::map<std::string, std::int64_t, std::less<>>;

struct SearchResult {
  /// One for each range, in their order.
  std::vector<Map> maps;
  Counters counters;
};

std::vector<std::string_view> search_names();

/// Finds a map for each range. Ranges may overlap and need not cover the image. One that no domain
/// of the pool fits gets a flat map: scale 0 and domain (0, 0).
SearchResult find_maps(GrayView image, std::span<const Range> ranges, const Pool& pool = {},
                       const Quantizer& quantizer = {}, const Search& search = {},
                       const Execution& execution = {});

/// Squares of side `size` in raster order, clipped at the right and the bottom.
std::vector<Range> uniform_ranges(int height, int width, int size);

/// One range for each label from 0 to the largest. Negative labels belong to no range.
std::vector<Range> labelled_ranges(View<const std::int32_t> labels);

}  // namespace pyfic
