#pragma once

// Run-time choice of kernels. A header declares a kernel with PYFIC_KERNEL(void name(...)), a
// *_kernel.cpp defines it in namespace pyfic::PYFIC_ISA, and callers use PYFIC_DISPATCH(name)(...).
//
// The linker merges inline functions that have one name, whatever flags they were compiled with.
// So a kernel file keeps to plain pointers, xsimd and helpers of its own namespace.

#include "base/standard.hpp"

namespace pyfic {

/// The position of instruction_set() among supported_instruction_sets().
int instruction_set_index();

}  // namespace pyfic

#define PYFIC_DECLARE_IN(isa, ...) \
  namespace isa {                  \
  __VA_ARGS__;                     \
  }

#if defined(__x86_64__) || defined(_M_X64)
#define PYFIC_UP_TO_AVX2(...) \
  PYFIC_DECLARE_IN(baseline, __VA_ARGS__) PYFIC_DECLARE_IN(avx2, __VA_ARGS__)
#define PYFIC_KERNEL(...) PYFIC_UP_TO_AVX2(__VA_ARGS__) PYFIC_DECLARE_IN(avx512, __VA_ARGS__)
/// For kernels whose vectors have at most 256 bits, so that AVX2's serve AVX-512 too.
#define PYFIC_SLIM_KERNEL(...) \
  PYFIC_UP_TO_AVX2(__VA_ARGS__) PYFIC_DECLARE_IN(avx512, using namespace avx2)
#define PYFIC_DISPATCH(name) \
  (std::array{&baseline::name, &avx2::name, &avx512::name}[::pyfic::instruction_set_index()])
#else
#define PYFIC_KERNEL(...) PYFIC_DECLARE_IN(baseline, __VA_ARGS__)
#define PYFIC_SLIM_KERNEL PYFIC_KERNEL
#define PYFIC_DISPATCH(name) (&baseline::name)
#endif
