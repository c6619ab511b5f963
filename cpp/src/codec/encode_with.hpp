#pragma once

#include "codec/encoding/costs/tools.hpp"
#include "pyfic/codec.hpp"

namespace pyfic::codec {

/// encode(), with no more than these tools.
std::vector<std::uint8_t> encode_with(Tools tools, const void* samples, const Layout& layout,
                                      const EncodeOptions& options, const Execution& execution);

}  // namespace pyfic::codec
