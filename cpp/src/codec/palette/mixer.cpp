#include "codec/palette/mixer.hpp"

namespace pyfic::codec {

const OddsTables& odds_tables() {
  static const OddsTables kTables = [] {
    constexpr std::uint64_t kOne = std::uint64_t{1} << 32;
    constexpr std::uint64_t kStepDown = 64520;  // exp(-1/64), in units of 2^-16.
    OddsTables tables{};
    std::uint64_t odds = kOne;
    for (int level = 0; level <= kMostOdds; ++level, odds = odds * kStepDown >> 16) {
      const auto unlikely = static_cast<std::uint16_t>((odds << 16) / (odds + kOne));
      tables.squashed[kMostOdds - level] = unlikely;
      tables.squashed[kMostOdds + level] = static_cast<std::uint16_t>(65536 - unlikely);
    }
    for (int top = 0, level = 0; top < 4096; ++top) {
      while (tables.squashed[level] < 16 * top + 8) ++level;
      tables.stretched[top] = static_cast<std::int16_t>(level - kMostOdds);
    }
    return tables;
  }();
  return kTables;
}

Mixer::Mixer(int table_log, int sets)
    : shift_(32 - table_log), slots_(std::size_t{1} << table_log), weights_(std::size_t{4} * sets) {
  for (auto& weights : weights_) weights.fill(20000);
}

}  // namespace pyfic::codec
