#pragma once

// Enlarging by self-similarity. See docs/enlarging.md.

#include "pyfic/codec.hpp"
#include "pyfic/execution.hpp"

namespace pyfic {

inline constexpr int kMaxEnlargement = 8;

/// Writes the picture at `height` x `width`, each from 1 to kMaxEnlargement times its own, to
/// `target`, in the same channels and depth.
void enlarge(const void* samples, const Layout& layout, int height, int width, void* target,
             const Execution& execution = {});

}  // namespace pyfic
