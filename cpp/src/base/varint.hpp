#pragma once

// Unsigned integers in bytes of seven bits, lowest first; the top bit says that more follow.

#include "base/standard.hpp"
#include "pyfic/error.hpp"

namespace pyfic {

inline void write_varint(std::vector<std::uint8_t>& bytes, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) bytes.push_back(static_cast<std::uint8_t>(value | 0x80));
  bytes.push_back(static_cast<std::uint8_t>(value));
}

/// Takes one number off the front of `bytes`. It must lie in least..most; `name` is for the error.
template <class Integer>
Integer read_varint(std::span<const std::uint8_t>& bytes, Integer least, Integer most,
                    const char* name) {
  std::uint64_t value = 0;
  for (int shift = 0; shift < 63 && !bytes.empty(); shift += 7) {
    const std::uint8_t byte = bytes.front();
    bytes = bytes.subspan(1);
    value |= std::uint64_t{byte & 0x7FU} << shift;
    if (byte >= 0x80) continue;
    if (value < static_cast<std::uint64_t>(least) || value > static_cast<std::uint64_t>(most))
      break;
    return static_cast<Integer>(value);
  }
  throw DecodeError(std::string("damaged: invalid ") + name);
}

}  // namespace pyfic
