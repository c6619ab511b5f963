// Hurtgen's classes: a bit for each quadrant that is brighter than the block.

#include "engine/index/classes.hpp"
#include "engine/searches/table.hpp"

void pyfic::search_hurtgen(Job& job, const Execution& execution) {
  const auto class_of = [](const indexed::Quadrants& means) {
    const double total = means[0] + means[1] + means[2] + means[3];
    int bits = 0;
    for (const double mean : means) bits = 2 * bits + (4 * mean > total ? 1 : 0);
    return bits;
  };
  indexed::search_classes(job, class_of, execution);
}
