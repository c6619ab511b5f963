#pragma once

// Context mixing, after Mahoney, "Adaptive Weighing of Context Models for Lossless Data
// Compression": each context has a probability, and a small learned layer adds up their log odds.

#include "base/range_coder.hpp"

namespace pyfic::codec {

/// Log odds are in 64ths.
inline constexpr int kMostOdds = 700;

struct OddsTables {
  /// The probability, by log odds plus kMostOdds.
  std::array<std::uint16_t, 2 * kMostOdds + 1> squashed;
  /// The log odds, by a probability's top 12 bits.
  std::array<std::int16_t, 4096> stretched;
};
const OddsTables& odds_tables();

class Mixer {
 public:
  static constexpr int kContexts = 6;
  using ContextKeys = std::array<std::uint32_t, kContexts>;

  /// With 2^table_log slots, and `sets` sets of weights.
  Mixer(int table_log, int sets);

  template <class Coder>
  bool code(Coder& coder, const ContextKeys& keys, int set, bool bit) {
    std::array<Slot*, kContexts> slots{};
    std::array<int, kContexts> inputs{};
    // The weights also depend on how many of the contexts are new.
    int unseen = 0;
    for (int i = 0; i < kContexts; ++i) {
      const std::uint32_t hash = (keys[i] + 0x3C6EF372U * (i + 1)) * 0x2545F491U;
      Slot& slot = *(slots[i] = &slots_[hash >> shift_]);
      if (const auto check = static_cast<std::uint8_t>(hash >> 2); slot.check != check)
        slot = {kEvenOdds, 0, check};
      inputs[i] = tables_.stretched[slot.probability >> 4];
      unseen += slot.seen == 0 ? 1 : 0;
    }
    std::array<int, kContexts>& weights = weights_[set * 4 + std::min(unseen, 3)];
    std::int64_t sum = 0;
    for (int i = 0; i < kContexts; ++i) sum += std::int64_t{weights[i]} * inputs[i];
    const int probability =
        tables_.squashed[std::clamp<std::int64_t>(sum >> 16, -kMostOdds, kMostOdds) + kMostOdds];
    bit = coder.code_bit(probability, bit);
    const int target = bit ? 65535 : 0;
    for (int i = 0; i < kContexts; ++i) {
      weights[i] =
          std::clamp(weights[i] + (((target - probability) * inputs[i] + (1 << (kRateShift - 1))) >>
                                   kRateShift),
                     -kMostWeight, kMostWeight);
      Slot& slot = *slots[i];
      slot.probability = static_cast<std::uint16_t>(
          slot.probability + ((target - slot.probability) * kRates[slot.seen] >> 15));
      if (slot.seen + 1U < kRates.size()) ++slot.seen;
    }
    return bit;
  }

 private:
  struct Slot {
    std::uint16_t probability = kEvenOdds;
    std::uint8_t seen = 0;
    std::uint8_t check = 0;
  };
  static constexpr int kRateShift = 13;
  static constexpr int kMostWeight = 1 << 19;
  /// 1 / (n + 1.25), in units of 2^-15.
  static constexpr auto kRates = [] {
    std::array<int, 200> rates{};
    for (int seen = 0; int& rate : rates) rate = (1 << 17) / (4 * seen++ + 5);
    return rates;
  }();

  const OddsTables& tables_ = odds_tables();
  int shift_;
  std::vector<Slot> slots_;
  std::vector<std::array<int, kContexts>> weights_;
};

}  // namespace pyfic::codec
