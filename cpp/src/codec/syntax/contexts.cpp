#include "codec/syntax/contexts.hpp"

#include "codec/syntax/terms.hpp"

namespace pyfic::codec {
namespace {

Contexts make_initial_contexts() {
  constexpr std::uint64_t kQuarterDown = 51039;  // exp(-1/4), in units of 2^-16.
  Contexts contexts{};
  std::uint64_t odds = 1 << 16;
  for (int level = 0; level < kLevels / 2; ++level) {
    const auto unlikely = static_cast<std::uint16_t>((odds << 16) / (odds + (1 << 16)));
    const auto likely = static_cast<std::uint16_t>((1 << 16) - unlikely);
    for (int family = 0; family < kFamilies; ++family) {
      contexts[family * kLevels + kLevels / 2 - level] = {unlikely, 0};
      contexts[family * kLevels + kLevels / 2 + level] = {likely, 0};
    }
    odds = odds * kQuarterDown >> 16;
  }
  for (int i = 0; i < kTermContexts; ++i)
    contexts[kMoreContext + i] = contexts[guided_context(0, kTermTables.guesses[i])];
  return contexts;
}

}  // namespace

const Contexts& initial_contexts() {
  static const Contexts kInitial = make_initial_contexts();
  return kInitial;
}

void write_symbols(std::span<const std::vector<Symbol>> runs, RangeWriter& writer) {
  Contexts contexts = initial_contexts();
  // A local copy, whose state can stay in registers.
  RangeWriter output = std::move(writer);
  for (const std::vector<Symbol>& symbols : runs) {
    for (const Symbol symbol : symbols) {
      const int index = symbol >> 11;
      const bool bit = (symbol & 1) != 0;
      if (static_cast<unsigned>(index) < kScaleContext) {
        contexts[index].move(output.code_bit(contexts[index].probability, bit));
      } else if (index >= 0) {
        contexts[index].learn(output.code_bit(contexts[index].probability, bit));
      } else {
        output.code_uniform(-index, symbol & 2047);
      }
    }
  }
  writer = std::move(output);
}

Prices prices_of(const Contexts& contexts) {
  Prices prices{};
  for (int index = 0; index < kContextCount; ++index) {
    const double one = contexts[index].probability / 65536.0;
    prices[index] = {static_cast<float>(-std::log2(1 - one)), static_cast<float>(-std::log2(one))};
  }
  return prices;
}

}  // namespace pyfic::codec
