#pragma once

#include "base/standard.hpp"
#include "pyfic/code_stream.hpp"

namespace pyfic::stream {

/// How the partition is stored.
enum class Outline {
  kQuadtree,
  /// An edge map whose ranges are all rectangles, of a code that has no labels.
  kRectangles,
  kRegions
};

struct CodeHeader {
  CodeSize size;
  Pool pool;
  Quantizer quantizer;
  Outline outline = Outline::kQuadtree;
  /// The size of a quadtree's root, or of an edge map's square cell.
  int unit_height = 0;
  int unit_width = 0;
  /// Whether maps off the quantizer's levels may lie on the codec's grid.
  bool has_codec_grid = false;
};

std::vector<std::uint8_t> write_header(const CodeHeader& header);

/// Takes the header off the front of `bytes`.
CodeHeader read_header(std::span<const std::uint8_t>& bytes);

}  // namespace pyfic::stream
