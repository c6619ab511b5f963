#pragma once

// Checks on a caller's arguments, which throw std::invalid_argument.

#include "base/standard.hpp"

namespace pyfic {

inline void require(bool condition, std::string_view complaint) {
  if (!condition) throw std::invalid_argument(std::string(complaint));
}

/// The same for one row of the argument `name`.
inline void require(bool condition, const char* name, std::size_t row, std::string_view complaint) {
  if (!condition) require(false, (name + ('[' + std::to_string(row)) + "]: ").append(complaint));
}

/// "(first, second)", for a complaint.
inline std::string pair_of(int first, int second) {
  return std::string("(").append(std::to_string(first)) + ", " + std::to_string(second) + ")";
}

}  // namespace pyfic
