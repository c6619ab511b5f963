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
  /// For each range in turn, its maps, best first.
  std::vector<Map> maps;
  Counters counters;
};

std::vector<std::string_view> search_names();

/// What a range is matched with.
struct Codebook {
  /// The picture that domains come from, of any size. If it is empty they come from the ranges'
  /// own, and with a shrink of 1 those that overlap their range are left out.
  GrayView source = {};
  Pool pool = {};
  Quantizer quantizer = {};
};

/// Finds the `k` best maps of each range. Ranges may overlap and need not cover the image. Ties go
/// to the lowest (isometry, domain_y, domain_x). Where the pool has fewer than `k` domains, the
/// rest are flat, with scale 0, domain (0, 0) and an infinite error.
SearchResult match(GrayView image, std::span<const Range> ranges, const Codebook& codebook = {},
                   const Search& search = {}, int k = 1, const Execution& execution = {});

/// Fills in the scale, offset and error of maps whose ranges and domains the caller chose, bit for
/// bit as a search would. A domain may lie anywhere in the source, under any isometry.
void score(GrayView image, std::span<Map> maps, const Codebook& codebook = {},
           const Execution& execution = {});

/// The best map of each range, from the image itself. A flat map has its true error.
SearchResult find_maps(GrayView image, std::span<const Range> ranges, const Pool& pool = {},
                       const Quantizer& quantizer = {}, const Search& search = {},
                       const Execution& execution = {});

/// Squares of side `size` in raster order, clipped at the right and the bottom.
std::vector<Range> uniform_ranges(int height, int width, int size);

/// One range for each label from 0 to the largest. Negative labels belong to no range.
std::vector<Range> labelled_ranges(View<const std::int32_t> labels);

}  // namespace pyfic
