// Fisher's classes. The quadrants' means stand in one of 24 orders, which the eight isometries
// gather into his three classes.

#include "engine/index/classes.hpp"
#include "engine/searches/table.hpp"

void pyfic::search_fisher(Job& job, const Execution& execution) {
  indexed::search_classes(job, indexed::order_of, execution);
}
