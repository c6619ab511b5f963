#pragma once

#include <utility>

#if defined(__GNUC__)
#define PYFIC_INLINE [[gnu::always_inline]] inline
#else
#define PYFIC_INLINE __forceinline
#endif

namespace pyfic {

template <class Body, int... kIndices>
PYFIC_INLINE void unroll(const Body& body, std::integer_sequence<int, kIndices...>) {
  (body(kIndices), ...);
}

/// body(0) to body(kCount - 1) with no loop, so that arrays of vectors can live in registers.
template <int kCount, class Body>
PYFIC_INLINE void unroll(const Body& body) {
  unroll(body, std::make_integer_sequence<int, kCount>{});
}

}  // namespace pyfic
