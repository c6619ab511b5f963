#pragma once

#include <cstddef>

namespace pyfic {

/// Asks the CPU to start loading some bytes, where the compiler has a way to.
static inline void prefetch([[maybe_unused]] const void* start,
                            [[maybe_unused]] std::size_t bytes) {
#if defined(__GNUC__)
  for (std::size_t i = 0; i < bytes; i += 64)
    __builtin_prefetch(static_cast<const char*>(start) + i, 0, 2);
#endif
}

}  // namespace pyfic
