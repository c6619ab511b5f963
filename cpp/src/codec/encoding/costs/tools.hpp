#pragma once

namespace pyfic::codec {

/// What the encoder may write. bench/ablation.py turns each off in turn.
struct Tools {
  bool terms = true;
  bool domains = true;
  bool luma_copies = true;
  bool terms_over_luma = true;
  bool filter = true;
  bool shades = true;
  bool copies = true;
  bool palettes = true;
  /// The most that the logs of the sides of a leaf with terms differ, and the least log of its
  /// area.
  int term_aspect = 2;
  int least_term_area = 4;
};

}  // namespace pyfic::codec
