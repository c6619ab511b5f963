#pragma once

// Numbers as binary decisions. Here and in the *_syntax.hpp files one template serves the writer
// and the reader: it takes the value to write, and returns the value written or read.

#include "base/range_coder.hpp"

namespace pyfic::stream {

template <class Coder>
double code_double(Coder& coder, double value) {
  const auto given = std::bit_cast<std::uint64_t>(value);
  std::uint64_t bits = 0;
  for (int bit = 63; bit >= 0; --bit) {
    bits = 2 * bits + (coder.code_bit(kEvenOdds, ((given >> bit) & 1) != 0) ? 1 : 0);
  }
  return std::bit_cast<double>(bits);
}

inline int bit_length(std::int64_t value) {
  return static_cast<int>(std::bit_width(static_cast<std::uint64_t>(value)));
}

/// Learns any distribution over a few values, by halving their interval.
class ChoiceModel {
 public:
  template <class Coder>
  int code(Coder& coder, int count, int value) {
    int first = 0;
    for (std::size_t node = 1; count > 1 && node < nodes_.size();) {
      const int lower = count - count / 2;
      const bool is_upper = coder.code(nodes_[node], value >= first + lower);
      first += is_upper ? lower : 0;
      count = is_upper ? count - lower : lower;
      node = 2 * node + (is_upper ? 1 : 0);
    }
    return first + coder.code_uniform(count, value - first);
  }

 private:
  std::array<BitModel, 32> nodes_;
};

/// Ranks the values guess, guess - 1, guess + 1, ... on a circle of `count` values.
inline int rank_of(int count, int guess, int value) {
  const int ahead = value >= guess ? value - guess : value - guess + count;
  return 2 * ahead < count ? 2 * ahead : 2 * (count - ahead) - 1;
}

/// How many of `count` ranks have this bit length.
inline int ranks_of_length(int count, int length) {
  return std::min(1 << length, count) - (1 << length) / 2;
}

/// Learns how far values lie from a guess, on a circle of `count` values.
class DistanceModel {
 public:
  /// Sends the bit length of the value's rank, longest first: an untrained model then stands for
  /// the uniform distribution, and has little to learn.
  template <class Coder>
  int code(Coder& coder, int count, int guess, int value) {
    int rank = rank_of(count, guess, value);
    int length = bit_length(count - 1);
    while (length > 0 && !coder.code(stops_[length], bit_length(rank) == length)) --length;
    const int first = (1 << length) / 2;
    rank = first + coder.code_uniform(ranks_of_length(count, length), rank - first);
    last_length_ = length;
    return (guess + (rank % 2 == 0 ? rank / 2 : count - (rank + 1) / 2)) % count;
  }

  /// The bit length of the last rank.
  [[nodiscard]] int last_length() const { return last_length_; }

 private:
  std::array<BitModel, 32> stops_;
  int last_length_ = 0;
};

}  // namespace pyfic::stream
