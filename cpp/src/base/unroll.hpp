#pragma once

#include <utility>

#include "base/hints.hpp"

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
