#pragma once

#include <limits>
#include <stdexcept>
#include <string>

#include "engine/job.hpp"

namespace pyfic::indexed {

inline constexpr int kAnyCount = std::numeric_limits<int>::max();
inline constexpr double kAnyNumber = std::numeric_limits<double>::max();

/// A search's option, which must lie from `least` to `most`. Python checks them sooner; C++ callers
/// rely on this.
template <class Number>
Number option(const Job& job, const std::string& name, Number fallback, Number least, Number most) {
  const double value = job.option(name, fallback);
  if (value >= least && value <= most) return static_cast<Number>(value);
  throw std::invalid_argument("the search's option '" + name + "' is out of range");
}

}  // namespace pyfic::indexed
