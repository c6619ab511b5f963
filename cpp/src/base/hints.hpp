#pragma once

// What the standard does not let us tell a compiler.

#ifdef _MSC_VER
#define PYFIC_INLINE __forceinline
#define PYFIC_FLATTEN
#define PYFIC_UNROLL
#define PYFIC_PREFETCH(address) static_cast<void>(address)
#else
/// For the few functions whose callers must keep their state in registers.
#define PYFIC_INLINE __attribute__((always_inline)) inline
#define PYFIC_FLATTEN __attribute__((flatten))
#define PYFIC_UNROLL _Pragma("GCC unroll 16")
#define PYFIC_PREFETCH(address) __builtin_prefetch(address)
#endif
