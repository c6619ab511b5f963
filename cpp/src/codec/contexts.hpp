#pragma once

// The adaptive contexts of one plane, and the three things that a syntax can be run on: a reader,
// a recorder and a bit counter. Each offers bit(context, value) and uniform(count, value), which
// take the value to write and return the value written or read.

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "base/range_coder.hpp"

namespace pyfic::codec {

/// The network's guess at a bit's log odds, in quarters, picks one of a family's contexts.
inline constexpr int kLevels = 64;
inline constexpr int kFamilies = 13;

constexpr int guided_context(int family, int output) {
  return family * kLevels + std::clamp((output + 32) >> 6, -31, 31) + kLevels / 2;
}

/// Where the contexts that start at even odds begin.
inline constexpr int kNumberContexts = 32;
inline constexpr int kMantissaContext = kFamilies * kLevels;
inline constexpr int kScaleContext = kMantissaContext + 1;
inline constexpr int kRootContext = kScaleContext + 6 * 16;
inline constexpr int kTapContext = kRootContext + kNumberContexts;
inline constexpr int kContextCount = kTapContext + kNumberContexts;

/// A probability that moves 1/2^shift of the way to each bit, more slowly as it sees more.
struct Context {
  static constexpr int kSettled = 255;
  std::uint16_t probability = kEvenOdds;
  std::uint16_t seen = 0;

  void update(bool bit) {
    static constexpr auto kShifts = [] {
      std::array<std::uint8_t, kSettled + 1> shifts{};
      for (unsigned count = 0; count <= kSettled; ++count)
        shifts[count] = static_cast<std::uint8_t>(std::min<int>(std::bit_width(count + 2), 8));
      return shifts;
    }();
    const int shift = kShifts[seen];
    const int raised = probability + ((65535 - probability) >> shift);
    const int lowered = probability - (probability >> shift);
    probability = static_cast<std::uint16_t>(bit ? raised : lowered);
    seen = static_cast<std::uint16_t>(seen + (seen < kSettled ? 1 : 0));
  }
};

using Contexts = std::array<Context, kContextCount>;

/// Guided contexts start at the odds that their level stands for.
const Contexts& initial_contexts();

class SymbolReader {
 public:
  explicit SymbolReader(const RangeReader& coder) : coder_(coder) {}

  bool bit(int index, bool /*unused*/) {
    Context& context = contexts_[index];
    const bool value = coder_.code_bit(context.probability, false);
    context.update(value);
    return value;
  }
  int uniform(int count, int /*unused*/) { return static_cast<int>(coder_.code_uniform(count, 0)); }

  [[nodiscard]] const RangeReader& coder() const { return coder_; }

 private:
  RangeReader coder_;
  Contexts contexts_ = initial_contexts();
};

/// A recorded symbol. Threads record; one then writes, since the contexts adapt in order.
struct Symbol {
  /// A context, or minus the count of a uniform value.
  std::int16_t context;
  std::int16_t value;
};

struct SymbolRecorder {
  std::vector<Symbol> symbols;

  bool bit(int context, bool value) { return record(context, value) != 0; }
  int uniform(int count, int value) { return record(-count, value); }

 private:
  int record(int context, int value) {
    symbols.push_back({static_cast<std::int16_t>(context), static_cast<std::int16_t>(value)});
    return value;
  }
};

void write_symbols(std::span<const Symbol> symbols, Contexts& contexts, RangeWriter& writer);

/// The bits that a 0 and a 1 take in each context.
using Prices = std::array<std::array<float, 2>, kContextCount>;
Prices prices_of(const Contexts& contexts);

struct BitCounter {
  const Prices& prices;
  float bits = 0;

  bool bit(int context, bool value) {
    bits += prices[context][value ? 1 : 0];
    return value;
  }
  int uniform(int count, int value) {
    bits += rough_log2(static_cast<float>(count));
    return value;
  }

  /// Exact at powers of two and linear between them.
  static float rough_log2(float value) {
    return static_cast<float>(std::bit_cast<std::int32_t>(value) - (127 << 23)) / (1 << 23);
  }
};

/// Any integer below 2^20 in size, as a sign and an Elias gamma code, in kNumberContexts contexts.
template <class Coder>
int code_number(Coder& coder, int context, int value) {
  constexpr int kMaxLength = 20;
  if (!coder.bit(context, value != 0)) return 0;
  const bool is_negative = coder.bit(context + 1, value < 0);
  const int size = std::abs(value);
  int length = 0;
  while (length < kMaxLength && coder.bit(context + 2 + length, size >> (length + 1) != 0))
    ++length;
  int result = 1;
  while (length-- > 0) result = 2 * result + coder.uniform(2, size >> length & 1);
  return is_negative ? -result : result;
}

}  // namespace pyfic::codec
