#pragma once

#include "codec/search/candidate.hpp"

namespace pyfic::codec {

/// A node that is worth a search.
struct Range {
  Block block;
  float mean;
  float lambda;
};

/// The best map so far. A search replaces it only with one of greater profit.
struct Match {
  /// The gain over lambda, less the map's bits.
  float profit = 0;
  float gain = 0;
  Mapping mapping{};
};

/// The encoder's largest scale, in sixteenths. Larger ones gain nothing and converge badly.
inline constexpr int kMaxScale = 20;

}  // namespace pyfic::codec
