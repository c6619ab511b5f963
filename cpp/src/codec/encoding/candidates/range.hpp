#pragma once

#include "codec/encoding/candidates/candidate.hpp"

namespace pyfic::codec {

/// The encoder's largest scale for a domain, in levels. Larger ones gain nothing and converge
/// badly.
inline constexpr int kMaxDomainLevel = 5;

/// A node that is worth a search.
struct Range {
  Block block;
  float mean;
  /// A flat leaf's squared error over lambda, which is the most that a map can gain.
  float error;
  float lambda;
};

/// The best map so far.
struct Match {
  /// The gain over lambda, less the map's bits.
  float profit = 0;
  float gain = 0;
  Mapping mapping{};

  /// Takes `rival` if it has the greater profit.
  void consider(const Mapping& rival, float its_gain, float address_bits, float lambda) {
    const float its_profit =
        its_gain / lambda - address_bits - scale_bits(rival.source, rival.scale);
    if (its_profit > profit) *this = {its_profit, its_gain, rival};
  }
};

}  // namespace pyfic::codec
