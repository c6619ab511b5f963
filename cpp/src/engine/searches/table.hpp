#pragma once

// Every search. To add one, declare it here and give it a row.

#include "engine/job.hpp"

namespace pyfic {

void search_exact(Job& job, const Execution& execution);
void search_brute(Job& job, const Execution& execution);
void search_direct(Job& job, const Execution& execution);
void search_fft(Job& job, const Execution& execution);
void search_radix2(Job& job, const Execution& execution);
void search_radix2_pruned(Job& job, const Execution& execution);
void search_sieve(Job& job, const Execution& execution);
void search_pyramid(Job& job, const Execution& execution);
void search_angular(Job& job, const Execution& execution);
void search_ann(Job& job, const Execution& execution);
void scan_ann(Job& job, const Execution& execution);
void search_saupe(Job& job, const Execution& execution);
void search_histogram(Job& job, const Execution& execution);
void search_mae(Job& job, const Execution& execution);
void search_fisher(Job& job, const Execution& execution);
void search_hurtgen(Job& job, const Execution& execution);

/// Whether a pool's windows are so small that scanning them costs a range of this shape less than
/// any index or transform would.
bool has_small_windows(const Pool& pool, Shape shape);

/// An exact search of each range's small window. The ranges are whole, and of one shape.
void search_nearby(Job& job, const Execution& execution);

enum class Takes {
  /// Is called once for each shape, with whole rectangles of that shape only.
  kRectangles,
  /// Is called once, with every range, masked or not.
  kAnyRanges,
};

/// kFast looks at little of the pool, kThorough at all of it, and kPlain does so without vectors.
enum class Pace { kFast, kThorough, kPlain };

struct SearchEntry {
  std::string_view name;
  void (*run)(Job&, const Execution&);
  Takes takes;
  Pace pace = Pace::kThorough;
  /// True if it finds one map a range, and cannot leave out the domains that overlap it.
  bool is_single = false;
  /// If not null, it runs in place of `run` where the ranges have small windows.
  void (*scan)(Job&, const Execution&) = nullptr;
};

inline constexpr std::array kSearches{
    SearchEntry{"exact", search_exact, Takes::kAnyRanges, Pace::kThorough, false, search_nearby},
    SearchEntry{"brute", search_brute, Takes::kAnyRanges, Pace::kPlain},
    SearchEntry{"direct", search_direct, Takes::kAnyRanges},
    SearchEntry{"fft", search_fft, Takes::kAnyRanges},
    SearchEntry{"radix2", search_radix2, Takes::kAnyRanges},
    SearchEntry{"radix2-pruned", search_radix2_pruned, Takes::kAnyRanges},
    SearchEntry{"sieve", search_sieve, Takes::kRectangles},
    SearchEntry{"pyramid", search_pyramid, Takes::kRectangles},
    SearchEntry{"angular", search_angular, Takes::kRectangles},
    SearchEntry{"ann", search_ann, Takes::kRectangles, Pace::kFast, false, scan_ann},
    SearchEntry{"saupe", search_saupe, Takes::kRectangles, Pace::kFast, true},
    SearchEntry{"histogram", search_histogram, Takes::kRectangles, Pace::kThorough, true},
    SearchEntry{"mae", search_mae, Takes::kRectangles, Pace::kThorough, true},
    SearchEntry{"fisher", search_fisher, Takes::kRectangles, Pace::kFast, true},
    SearchEntry{"hurtgen", search_hurtgen, Takes::kRectangles, Pace::kFast, true},
};

/// Throws std::invalid_argument if there is none of that name.
const SearchEntry& find_search(std::string_view name);

}  // namespace pyfic
