#pragma once

#include <vector>

#include "engine/job.hpp"
#include "engine/panel/domain_planes.hpp"

namespace pyfic::indexed {

/// The domains that are worth indexing.
struct Distinct {
  /// In the pool's order.
  std::vector<Corner> corners;
  /// The one of least variance, which serves a flat range best.
  Corner flattest{};
};

/// The domains of a shape, less most of those that tie with k earlier ones against every range and
/// so can never win. Drawings and gradients have thousands, which no bound can tell apart.
Distinct distinct_domains(const Job& job, Shape domain);

}  // namespace pyfic::indexed
