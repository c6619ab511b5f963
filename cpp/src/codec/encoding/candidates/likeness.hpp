#pragma once

#include "codec/syntax/leaf.hpp"

namespace pyfic::codec {

/// The widest window whose domains all reach the centre of `range`.
inline int own_radius(const Block& range) { return std::min(range.side(kY), range.side(kX)) / 2; }

/// Whether a map might put another glyph or mark in its range's place. Summed error cannot tell, so
/// a domain that does not reach the range's centre must match it at every pixel of `original`.
bool may_mislead(const Plane& original, const Block& range, const Mapping& mapping);

}  // namespace pyfic::codec
