#include "base/vectors.hpp"
#include "engine/patches/box_sums.hpp"

namespace pyfic::patches::PYFIC_ISA {

// Columns are running sums. Along a row, sums of 1, 2, 4... columns are made from each other, and
// the bits of the box's width say which to add up.
void sum_boxes(const BoxSums& job) {
  const int width = job.sums.width;
  const int length = width + job.box_width - 1;
  double* columns = job.work;
  double* runs = columns + length + 16;
  const auto sample = [&](std::ptrdiff_t y, int x) {
    const Doubles value = Doubles::load_unaligned(job.plane + y * job.stride + x);
    return job.squares ? value * value : value;
  };
  for (int x = 0; x < length; x += kDoubles) {
    Doubles sum(0);
    for (int y = 0; y + 1 < job.box_height; ++y) sum += sample(y, x);
    sum.store_unaligned(columns + x);
  }
  for (int y = 0; y < job.sums.height; ++y) {
    for (int x = 0; x < length; x += kDoubles) {
      const Doubles sum = Doubles::load_unaligned(columns + x) + sample(y + job.box_height - 1, x);
      sum.store_unaligned(runs + x);
      (sum - sample(y, x)).store_unaligned(columns + x);
    }
    double* row = job.sums.data + y * job.sums.stride;
    bool adds = job.adds;
    for (int run = 1, done = 0; done < job.box_width; run *= 2) {
      for (int x = 0; run > 1 && x <= length - run; x += kDoubles) {
        (Doubles::load_unaligned(runs + x) + Doubles::load_unaligned(runs + x + run / 2))
            .store_unaligned(runs + x);
      }
      if ((job.box_width & run) == 0) continue;
      for (int x = 0; x < width; x += kDoubles) {
        const Doubles before = adds ? Doubles::load_unaligned(row + x) : Doubles(0);
        (before + Doubles::load_unaligned(runs + done + x)).store_unaligned(row + x);
      }
      adds = true;
      done += run;
    }
  }
}

}  // namespace pyfic::patches::PYFIC_ISA
