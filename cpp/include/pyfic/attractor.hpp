#pragma once

#include <cstdint>
#include <optional>

#include "pyfic/execution.hpp"
#include "pyfic/fractal_code.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

struct Iteration {
  /// How often the maps are applied. Unset: until the picture stops changing.
  std::optional<int> count = std::nullopt;
  /// The picture to begin from, in grey levels, stretched over the whole plane. Empty: mid-grey.
  View<const float> start = {};
  /// Whether to end by spreading the steps between ranges over a few pixels.
  bool smooths = false;
};

/// Iterates the maps and fills `picture`, whose size sets the scale.
///
/// The maps run on the least whole multiple of the code's size that is no smaller than `picture`,
/// where every range and domain falls on whole pixels; `picture` takes area averages of that. The
/// result is the same on any CPU and any number of threads.
void render_attractor(const FractalCode& code, View<std::uint8_t> picture,
                      const Iteration& iteration = {}, const Execution& execution = {});

}  // namespace pyfic
