#pragma once

// Every search. To add one, declare it here and give it a row.

#include <array>
#include <string_view>

#include "search/job.hpp"

namespace pyfic {

void search_brute(Job& job, const Execution& execution);

enum class Takes {
  /// Is called once for each shape, with whole rectangles of that shape only.
  kRectangles,
  /// Is called once, with every range, masked or not.
  kAnyRanges,
};

struct SearchEntry {
  std::string_view name;
  void (*run)(Job&, const Execution&);
  Takes takes;
};

inline constexpr std::array kSearches{
    SearchEntry{"exact", search_brute, Takes::kAnyRanges},
    SearchEntry{"brute", search_brute, Takes::kAnyRanges},
};

}  // namespace pyfic
