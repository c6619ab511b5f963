#pragma once

// What the Python package may ask of the codec, beyond its public header.

#include "codec/encoding/costs/tradeoff.hpp"
#include "pyfic/codec.hpp"

namespace pyfic::codec {

/// encode(), with no more than these tools.
std::vector<std::uint8_t> encode_with(Tools tools, const void* samples, const Layout& layout,
                                      const EncodeOptions& options, const Execution& execution);

/// As read_maps(), but with one map for each leaf of the stream and no stand-ins. Terms and copies
/// are left out, and a tile that is a palette has no leaves.
std::vector<Map> read_leaves(std::span<const std::uint8_t> stream, int plane, std::size_t most_maps,
                             const Execution& execution);

}  // namespace pyfic::codec
