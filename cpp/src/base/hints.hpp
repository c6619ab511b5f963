#pragma once

// Compiler hints for inlining, unrolling and prefetching, which standard C++ lacks.

#if defined(PYFIC_SANITIZED)
// Instrumenting all that is forced inline would add minutes to the build.
#define PYFIC_INLINE inline
#define PYFIC_FLATTEN
#define PYFIC_NOINLINE
#elif defined(__GNUC__) || defined(__clang__)
/// For the few functions whose callers must keep their state in registers.
#define PYFIC_INLINE __attribute__((always_inline)) inline
/// Marks an inner loop: all that it calls is inlined, so its vectors can stay in registers.
#define PYFIC_FLATTEN [[gnu::flatten, gnu::noinline]]
/// Keeps a large function out of such loops. A copy in each would only slow the build.
#define PYFIC_NOINLINE [[gnu::noinline]]
#else
#define PYFIC_INLINE __forceinline
#define PYFIC_NOINLINE __declspec(noinline)
#if __has_cpp_attribute(msvc::flatten)
#define PYFIC_FLATTEN [[msvc::flatten]] __declspec(noinline)
#else
#define PYFIC_FLATTEN
#endif
#endif

#include "base/standard.hpp"

namespace pyfic {

template <class Body, int... kIndices>
PYFIC_INLINE void unroll(const Body& body, std::integer_sequence<int, kIndices...>) {
  (body(kIndices), ...);
}

/// body(0) to body(kCount - 1) with no loop, inside a function that is PYFIC_FLATTEN.
template <int kCount, class Body>
PYFIC_INLINE void unroll(const Body& body) {
  unroll(body, std::make_integer_sequence<int, kCount>{});
}

/// Calls work(value), with a constant if it is one of kCommon, so that loops of that length unroll.
template <int... kCommon, class Work>
void with_constant(int value, const Work& work) {
  if (!((value == kCommon && (work(std::integral_constant<int, kCommon>()), true)) || ...))
    work(value);
}

/// Asks the CPU to start loading some bytes: into every cache for locality 3, all but the first
/// for 2.
template <int kLocality = 2>
static inline void prefetch([[maybe_unused]] const void* start,
                            [[maybe_unused]] std::size_t bytes = 1) {
#if defined(__GNUC__) || defined(__clang__)
  for (std::size_t i = 0; i < bytes; i += 64)
    __builtin_prefetch(static_cast<const char*>(start) + i, 0, kLocality);
#endif
}

}  // namespace pyfic
