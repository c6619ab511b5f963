#pragma once

#include "engine/domain_pool.hpp"

namespace pyfic {

/// Ranges that are alike, as far as the time to search them goes.
struct Workload {
  Shape shape;
  /// Of one range; fewer than the shape's area if it is masked.
  double pixels;
  bool is_masked;
  /// How many ranges share the cost of preparing the pool.
  double count;
};

// The nanoseconds that a search takes for each range, on photographs. The constants are fitted to
// `python -m bench methods`; only their ratios matter, and those vary little between CPUs.
double direct_cost(const DomainPool& domains, const Workload& workload);
double fft_cost(const DomainPool& domains, const Workload& workload);
double sieve_cost(const DomainPool& domains, const Workload& workload);

}  // namespace pyfic
