#pragma once

#include "pyfic/codec.hpp"

namespace pyfic::codec {

/// As read_maps(), but with one map for each leaf of the stream and no stand-ins. Terms and copies
/// are left out, and a tile that is a palette has no leaves.
std::vector<Map> read_leaves(std::span<const std::uint8_t> stream, int plane, std::size_t most_maps,
                             const Execution& execution);

}  // namespace pyfic::codec
