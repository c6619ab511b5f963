#pragma once

#include <xsimd/xsimd.hpp>

#if defined(__linux__)
#include <sys/mman.h>
#endif

#include "base/standard.hpp"

namespace pyfic {

/// A vector that starts on a cache line, which suits the widest kernels.
template <class T>
using AlignedVector = std::vector<T, xsimd::aligned_allocator<T, 64>>;

/// Asks for large pages under memory that has not been touched yet. Where Linux grants them only on
/// request, they spare most of the page faults and of the misses in translating addresses.
inline void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#if defined(MADV_HUGEPAGE)
  constexpr std::size_t kHugePage = 2 << 20;
  const std::size_t skipped = (0 - reinterpret_cast<std::uintptr_t>(start)) % kHugePage;
  if (bytes >= skipped + kHugePage)
    madvise(static_cast<char*>(start) + skipped, bytes - skipped, MADV_HUGEPAGE);
#endif
}

}  // namespace pyfic
