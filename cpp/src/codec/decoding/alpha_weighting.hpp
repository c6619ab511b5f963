#pragma once

// Planes are scaled one by one, so a faint pixel lends its neighbours as much colour as an opaque
// one does. That gives soft edges a rim, which this takes away.

#include "codec/decoding/rescale.hpp"
#include "pyfic/codec.hpp"

namespace pyfic::codec {

/// Part of a picture that was scaled with no regard to alpha.
struct ScaledPart {
  void* samples;
  std::size_t row_pixels;
  Sampling down;
  Sampling across;
  /// Whether its alpha is better than an interpolation, and so stays where the colours allow.
  bool keeps_alpha = false;
};

/// Where the alpha of `source` is uneven, gives `part` the colours of rescale() weighted by alpha.
/// The detail that it had beyond rescale() stays, as far as alpha is even.
void weigh_by_alpha(const void* source, const Layout& layout, const ScaledPart& part,
                    const Execution& execution = {});

}  // namespace pyfic::codec
