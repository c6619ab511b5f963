#pragma once

#include <cstdint>

#include "pyfic/execution.hpp"

namespace pyfic {

/// Reports progress, and so allows cancelling, in a serial loop of `total` cheap steps.
class Ticker {
 public:
  Ticker(const Execution& execution, std::int64_t total) : execution_(execution), total_(total) {}

  void tick() {
    if (++done_ % kInterval == 0 && execution_.progress) {
      execution_.progress(static_cast<double>(done_) / static_cast<double>(total_));
    }
  }

 private:
  static constexpr std::int64_t kInterval = 1024;
  const Execution& execution_;
  std::int64_t total_;
  std::int64_t done_ = 0;
};

}  // namespace pyfic
