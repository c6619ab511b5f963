#pragma once

// A mask or a picture of labels. A small error there is another label, so what an exact copy may
// cost does not depend on how small a lossy one would be.

#include "codec/pictures/tiles/picture.hpp"

namespace pyfic::codec {

/// The exact stream, if this is such a picture, and the stream costs little and fits `most_bytes`.
std::optional<std::vector<std::uint8_t>> encode_labels(const Picture& picture,
                                                       std::size_t most_bytes,
                                                       const Execution& execution);

}  // namespace pyfic::codec
