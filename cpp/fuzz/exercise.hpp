#pragma once

#include <cstdlib>

#include "pyfic/code_stream.hpp"
#include "samples.hpp"

namespace pyfic::fuzz {

/// A valid code must decode at any size, and survive its stream.
inline void exercise(const FractalCode& code) {
  samples::render(code, code.height + code.width % 3, code.width);
  if (!samples::same_maps(read_code(write_code(code)), code)) std::abort();
}

}  // namespace pyfic::fuzz
