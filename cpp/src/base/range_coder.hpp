#pragma once

// A binary range coder. Writer and reader have one interface, in which code(...) takes the value
// to write and returns the value written or read, so one function template can describe a syntax
// for both.

#include "base/hints.hpp"
#include "pyfic/error.hpp"

namespace pyfic {

/// Probabilities are those of a 1, in units of 2^-16, and lie strictly between 0 and 1.
inline constexpr int kProbabilityBits = 16;
inline constexpr std::uint32_t kEvenOdds = 1U << (kProbabilityBits - 1);

/// An adaptive probability that learns fast at first, then settles. The codec's Context does the
/// same by shifts, where this divides. They round differently and stored streams depend on both,
/// so they cannot be one.
class BitModel {
 public:
  [[nodiscard]] std::uint32_t probability() const { return probability_; }

  void update(bool bit) {
    constexpr int kMargin = 32;
    constexpr int kSlowestRate = 128;
    const int target = bit ? (1 << kProbabilityBits) - kMargin : kMargin;
    probability_ = static_cast<std::uint16_t>(probability_ + (target - probability_) / rate_);
    if (rate_ < kSlowestRate) ++rate_;
  }

 private:
  std::uint16_t probability_ = kEvenOdds;
  std::uint16_t rate_ = 2;
};

/// What both directions build on their own code_bit(probability, bit).
template <class Coder>
class BitCoder {
 public:
  bool code(BitModel& model, bool bit) {
    bit = self().code_bit(model.probability(), bit);
    model.update(bit);
    return bit;
  }

  /// A value below `count`, all equally likely.
  int code_uniform(int count, int value) {
    int first = 0;
    while (count > 1) {
      const int upper = count / 2;
      const int lower = count - upper;
      const auto probability =
          static_cast<std::uint32_t>((std::int64_t{upper} << kProbabilityBits) / count);
      const bool is_upper = self().code_bit(probability, value >= first + lower);
      first += is_upper ? lower : 0;
      count = is_upper ? upper : lower;
    }
    return first;
  }

 private:
  BitCoder() = default;
  friend Coder;
  Coder& self() { return static_cast<Coder&>(*this); }
};

inline constexpr std::uint32_t kLeastRange = 1U << 24;
/// The reader looks this far past the last byte written, and takes zeros there.
inline constexpr std::size_t kImpliedZeros = 3;

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
/// The exact length acts as a checksum, which would keep mutated streams out of the decoders.
inline constexpr bool kChecksSurplus = false;
#else
inline constexpr bool kChecksSurplus = true;
#endif

class RangeWriter : public BitCoder<RangeWriter> {
 public:
  static constexpr bool kReads = false;

  bool code_bit(std::uint32_t probability, bool bit) {
    const std::uint32_t ones = (range_ >> kProbabilityBits) * probability;
    const std::uint32_t if_zero = static_cast<std::uint32_t>(bit) - 1;
    low_ += ones & if_zero;
    range_ = ones + ((range_ - 2 * ones) & if_zero);
    while (range_ < kLeastRange) {
      emit_byte();
      range_ <<= 8;
    }
    return bit;
  }

  [[nodiscard]] std::size_t size() const { return bytes_.size(); }

  std::vector<std::uint8_t> finish() && {
    low_ += kLeastRange - 1;  // Round up to a value in range whose last three bytes are zeros.
    emit_byte();
    return std::move(bytes_);
  }

 private:
  void emit_byte() {
    if ((low_ >> 32) != 0) {
      auto byte = bytes_.rbegin();
      while (++*byte == 0) ++byte;
    }
    bytes_.push_back(static_cast<std::uint8_t>(low_ >> 24));
    low_ = (low_ & (kLeastRange - 1)) << 8;
  }

  std::vector<std::uint8_t> bytes_;
  std::uint64_t low_ = 0;
  std::uint32_t range_ = 0xFFFFFFFF;
};

class RangeReader : public BitCoder<RangeReader> {
 public:
  static constexpr bool kReads = true;

  explicit RangeReader(std::span<const std::uint8_t> bytes) : bytes_(bytes) {
    for (int i = 0; i < 4; ++i) value_ = (value_ << 8) | next_byte();
  }

  PYFIC_INLINE bool code_bit(std::uint32_t probability, bool /*unused*/) {
    const std::uint32_t ones = (range_ >> kProbabilityBits) * probability;
    const bool bit = value_ < ones;
    if (bit) {
      range_ = ones;
      refill();
      return true;
    }
    value_ -= ones;
    range_ -= ones;
    refill();
    return false;
  }

  /// The same, and faster where the caller does not branch on the bit.
  PYFIC_INLINE bool read_branchless(std::uint32_t probability) {
    const std::uint32_t ones = (range_ >> kProbabilityBits) * probability;
    const bool bit = value_ < ones;
    const std::uint32_t if_zero = static_cast<std::uint32_t>(bit) - 1;
    value_ -= ones & if_zero;
    range_ = ones + ((range_ - 2 * ones) & if_zero);
    refill();
    return bit;
  }

  /// Throws unless the symbols read account for every byte.
  void finish() const {
    if (kChecksSurplus && position_ != bytes_.size() + kImpliedZeros) {
      throw DecodeError("damaged: surplus coded data");
    }
  }

 private:
  PYFIC_INLINE void refill() {
    while (range_ < kLeastRange) {
      value_ = (value_ << 8) | next_byte();
      range_ <<= 8;
    }
  }

  [[noreturn]] PYFIC_NOINLINE static void fail_short() {
    throw DecodeError("damaged: data ends early");
  }

  PYFIC_INLINE std::uint32_t next_byte() {
    if (position_ < bytes_.size()) return bytes_[position_++];
    if (++position_ > bytes_.size() + kImpliedZeros) fail_short();
    return 0;
  }

  std::span<const std::uint8_t> bytes_;
  std::size_t position_ = 0;
  std::uint32_t value_ = 0;
  std::uint32_t range_ = 0xFFFFFFFF;
};

}  // namespace pyfic
