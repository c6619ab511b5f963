#pragma once

// A FractalCode as bytes: the fractal stream of docs/format.md.

#include <cstdint>
#include <span>
#include <vector>

#include "pyfic/execution.hpp"
#include "pyfic/fractal_code.hpp"

namespace pyfic {

/// Keeps everything but the collage errors. Maps that keep to the code's pool and to its
/// quantizer's levels take about three bytes each; others are stored in full.
std::vector<std::uint8_t> write_code(const FractalCode& code, const Execution& execution = {});

struct CodeSize {
  int height = 0;
  int width = 0;
  int ranges = 0;
};

/// Reads the header alone. A short stream can describe a huge code, so check this before calling
/// read_code on data that you do not trust.
CodeSize read_code_size(std::span<const std::uint8_t> stream);

/// The lowest version of the container that may hold the stream.
int code_version(std::span<const std::uint8_t> stream);

/// Returns a valid code, or throws DecodeError.
FractalCode read_code(std::span<const std::uint8_t> stream, const Execution& execution = {});

}  // namespace pyfic
