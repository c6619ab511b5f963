#pragma once

// The adaptive contexts of one plane, and the three things that a syntax can be run on: a reader,
// a recorder and a bit counter. Each offers bit(context, value) and uniform(count, value), which
// take the value to write and return the value written or read.

#include "base/range_coder.hpp"

namespace pyfic::codec {

/// The network's guess at a bit's log odds, in quarters, picks one of a family's contexts.
inline constexpr int kLevels = 64;
inline constexpr int kFamilies = 14;

constexpr int guided_context(int family, int guess) {
  return family * kLevels + kLevels / 2 + guess;
}

/// The terms' contexts, by a group of bands, one of two kinds, and a level of expectation.
inline constexpr int kTermLevels = 24;
inline constexpr int kSizeQuestions = 6;
inline constexpr int kMoreContext = kFamilies * kLevels;
inline constexpr int kSizeContext = kMoreContext + 8 * kTermLevels;
inline constexpr int kTermContexts = (1 + kSizeQuestions) * 8 * kTermLevels;

/// Where the contexts that start at even odds begin.
inline constexpr int kNumberContexts = 32;
inline constexpr int kScaleContext = kMoreContext + kTermContexts;
inline constexpr int kRootContext = kScaleContext + 6 * 16;
inline constexpr int kTapContext = kRootContext + kNumberContexts;
inline constexpr int kContextCount = kTapContext + kNumberContexts;

/// The probability of a 1. It moves 1/2^shift of the way to each bit, more slowly as it sees more.
struct Context {
  /// Guided contexts start well, so they always move at this rate.
  static constexpr int kSlowestShift = 7;
  static constexpr int kSettled = 62;
  std::uint16_t probability = kEvenOdds;
  std::uint16_t seen = 0;

  void move(bool bit, int shift = kSlowestShift) {
    const int target = (1 << shift) + (-static_cast<int>(bit) & (65535 - (1 << shift)));
    probability = static_cast<std::uint16_t>(probability + ((target - probability) >> shift));
  }

  void learn(bool bit) {
    move(bit, std::bit_width(seen + 2U));
    if (seen < kSettled) ++seen;
  }
};

using Contexts = std::array<Context, kContextCount>;

/// Guided contexts start at the odds that their level stands for.
const Contexts& initial_contexts();

class SymbolReader {
 public:
  SymbolReader(const RangeReader& coder, Contexts& contexts)
      : coder_(coder), contexts_(&contexts) {}

  bool bit(int index, bool /*unused*/) {
    Context& context = (*contexts_)[index];
    const bool value = coder_.code_bit(context.probability, false);
    context.learn(value);
    return value;
  }
  PYFIC_INLINE bool guided_bit(int index, bool /*unused*/) {
    Context& context = (*contexts_)[index];
    if (coder_.code_bit(context.probability, false)) {
      context.move(true);
      return true;
    }
    context.move(false);
    return false;
  }
  /// The same, for a bit that the caller does not branch on.
  PYFIC_INLINE bool branchless_bit(int index, bool /*unused*/) {
    Context& context = (*contexts_)[index];
    const bool value = coder_.read_branchless(context.probability);
    context.move(value);
    return value;
  }
  PYFIC_INLINE int even_bit(int /*unused*/) {
    return static_cast<int>(coder_.read_branchless(kEvenOdds));
  }
  int uniform(int count, int /*unused*/) { return coder_.code_uniform(count, 0); }

  [[nodiscard]] const RangeReader& coder() const { return coder_; }

 private:
  RangeReader coder_;
  Contexts* contexts_;
};

/// For coders to which all kinds of bit are alike.
template <class Coder>
struct PlainBits {
  bool guided_bit(int context, bool value) {
    return static_cast<Coder*>(this)->bit(context, value);
  }
  bool branchless_bit(int context, bool value) { return guided_bit(context, value); }
  int even_bit(int value) { return static_cast<Coder*>(this)->uniform(2, value); }

 private:
  PlainBits() = default;
  friend Coder;
};

/// A recorded symbol. Threads record; one then writes, since the contexts adapt in order.
/// It is 2048 times a context, or times minus the count of a uniform value, plus the value.
using Symbol = std::int32_t;

struct SymbolRecorder : PlainBits<SymbolRecorder> {
  std::vector<Symbol> symbols;

  SymbolRecorder() = default;

  PYFIC_INLINE bool bit(int context, bool value) { return record(context, value) != 0; }
  int uniform(int count, int value) { return record(-count, value); }

 private:
  PYFIC_INLINE int record(int context, int value) {
    symbols.push_back(2048 * context + value);
    return value;
  }
};

/// Writes all of a plane's symbols.
void write_symbols(std::span<const std::vector<Symbol>> runs, RangeWriter& writer);

/// The bits that a 0 and a 1 take in each context.
using Prices = std::array<std::array<float, 2>, kContextCount>;
Prices prices_of(const Contexts& contexts);

struct BitCounter : PlainBits<BitCounter> {
  const Prices& prices;
  float bits = 0;

  explicit BitCounter(const Prices& its_prices) : prices(its_prices) {}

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
  while (length-- > 0) result = 2 * result + coder.even_bit(size >> length & 1);
  return is_negative ? -result : result;
}

}  // namespace pyfic::codec
