#pragma once

// Searches that sort blocks into classes by their quadrants, and compare only those of one class.

#include <array>

#include "engine/job.hpp"

namespace pyfic::indexed {

/// One number for each quadrant, in raster order.
using Quadrants = std::array<double, 4>;

/// Which of the 24 orders the four stand in.
int order_of(const Quadrants& values);

/// `class_of` gives a number below 24 from the quadrants' means. The order of their variances
/// then gives one of 24 subclasses. A range whose subclass has no domain searches its whole class,
/// and failing that the whole pool.
void search_classes(Job& job, int (*class_of)(const Quadrants& means), const Execution& execution);

}  // namespace pyfic::indexed
