#pragma once

#include <cstdint>

#include "base/dispatch.hpp"

namespace pyfic {

// Runs `rounds` rounds of nothing but multiply-adds, of floats or as the sieve does them on bytes,
// and returns how many it did. The benchmarks time this as the CPU's peak.
PYFIC_KERNEL(std::int64_t multiply_in_registers(bool on_bytes, int rounds))

}  // namespace pyfic
