#pragma once

#include <stdexcept>

namespace pyfic {

/// A damaged or truncated stream. Wrong arguments throw std::invalid_argument instead.
class DecodeError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace pyfic
