#pragma once

#include <vector>

#include <xsimd/memory/xsimd_aligned_allocator.hpp>

namespace pyfic {

/// A vector that starts on a cache line, which suits the widest kernels.
template <class T>
using AlignedVector = std::vector<T, xsimd::aligned_allocator<T, 64>>;

}  // namespace pyfic
