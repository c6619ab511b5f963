#pragma once

#include "base/range_coder.hpp"

namespace pyfic::codec {

/// Any value below 2^33 - 1, as an Elias gamma code whose lengths adapt.
class GammaModel {
 public:
  template <class Coder>
  std::uint64_t code(Coder& coder, std::uint64_t value) {
    const std::uint64_t given = value + 1;
    int length = 0;
    while (length < 32 && coder.code(is_longer_[length], given >> (length + 1) != 0)) ++length;
    std::uint64_t read = 1;
    while (length-- > 0) read = 2 * read + coder.code_uniform(2, given >> length & 1);
    return read - 1;
  }

  /// 0, -1, 1, -2, 2, ...
  template <class Coder>
  std::int64_t code_signed(Coder& coder, std::int64_t value) {
    const auto rank =
        static_cast<std::int64_t>(code(coder, value < 0 ? -2 * value - 1 : 2 * value));
    return rank % 2 == 0 ? rank / 2 : -(rank + 1) / 2;
  }

 private:
  std::array<BitModel, 32> is_longer_{};
};

}  // namespace pyfic::codec
