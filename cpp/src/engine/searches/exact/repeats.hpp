#pragma once

#include <vector>

#include "engine/job.hpp"

namespace pyfic {

/// For each range, an earlier one of the job that has the same shape and pixels, or else its
/// own index. Flat areas and patterns tie on most of the pool, which makes them the slowest to
/// search, but they also repeat.
std::vector<std::size_t> find_originals(const Job& job);

}  // namespace pyfic
