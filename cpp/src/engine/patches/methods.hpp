#pragma once

// The ways to solve a Problem. Their costs are in nanoseconds on one core, fitted to
// `python -m bench nearest_methods`. They ignore the CPU and the threads, as results must.

#include "engine/patches/problem.hpp"

namespace pyfic::patches {

double windows_cost(const Problem& problem);
void search_windows(const Problem& problem, const Execution& execution);

/// Infinite for kSad.
double fft_cost(const Problem& problem);
void search_by_fft(const Problem& problem, const Execution& execution);

/// The tree's time depends on the pictures, so it tries a few patches. It returns false, and leaves
/// the problem unsolved, if it cannot serve it or would cost more than `budget`.
bool search_tree(const Problem& problem, double budget, const Execution& execution);

enum class Algorithm { kCheapest, kWindows, kFft, kTree };

/// A method that cannot serve the problem throws std::invalid_argument.
void solve(const Problem& problem, Algorithm method, const Execution& execution);

}  // namespace pyfic::patches
