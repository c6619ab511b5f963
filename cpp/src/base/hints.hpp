#pragma once

// What the standard does not let us tell a compiler.

#include <cstddef>

#ifdef _MSC_VER
#define PYFIC_INLINE __forceinline
#define PYFIC_FLATTEN
#define PYFIC_UNROLL
#elif defined(PYFIC_SANITIZED)
// Instrumenting all that is forced inline would add minutes to the build.
#define PYFIC_INLINE inline
#define PYFIC_FLATTEN
#define PYFIC_UNROLL
#else
/// For the few functions whose callers must keep their state in registers.
#define PYFIC_INLINE __attribute__((always_inline)) inline
/// Marks an inner loop, so that all it calls is inlined and its arrays of vectors live in
/// registers.
#define PYFIC_FLATTEN [[gnu::flatten, gnu::noinline]]
#define PYFIC_UNROLL _Pragma("GCC unroll 16")
#endif

namespace pyfic {

/// Asks the CPU to start loading some bytes: into every cache for locality 3, all but the first
/// for 2.
template <int kLocality = 2>
static inline void prefetch([[maybe_unused]] const void* start,
                            [[maybe_unused]] std::size_t bytes = 1) {
#ifndef _MSC_VER
  for (std::size_t i = 0; i < bytes; i += 64)
    __builtin_prefetch(static_cast<const char*>(start) + i, 0, kLocality);
#endif
}

}  // namespace pyfic
