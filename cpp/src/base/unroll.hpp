#pragma once

#include <utility>

// Marks an inner loop, so that all it calls is inlined and its arrays of vectors live in registers.
#if defined(__GNUC__)
#define PYFIC_FLATTEN [[gnu::flatten, gnu::noinline]]
#else
#define PYFIC_FLATTEN
#endif

namespace pyfic {

template <class Body, int... kIndices>
void unroll(const Body& body, std::integer_sequence<int, kIndices...>) {
  (body(kIndices), ...);
}

/// body(0) to body(kCount - 1) with no loop.
template <int kCount, class Body>
void unroll(const Body& body) {
  unroll(body, std::make_integer_sequence<int, kCount>{});
}

}  // namespace pyfic
