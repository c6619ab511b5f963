#include "engine/index/distinct.hpp"

namespace pyfic::indexed {

bool Repeats::is_repeat(const Slot& slot, const std::int16_t* samples, bool mean_matters) const {
  if (job_.domains().is_limited() || slot.samples == nullptr) return false;
  const int shift = *samples - *slot.samples;
  int mismatch = mean_matters ? shift : 0;
  for (std::ptrdiff_t y = 0; y < shape_.height && mismatch == 0; ++y) {
    const std::ptrdiff_t row = y * job_.domains().stride();
    for (int x = 0; x < shape_.width; ++x)
      mismatch |= samples[row + x] - slot.samples[row + x] - shift;
  }
  return mismatch == 0;
}

Distinct distinct_domains(const Job& job, Shape domain) {
  const DomainPool& pool = job.domains();
  const DomainGrid grid = pool.grid(domain);
  const std::vector<Moments> moments = pool.moments(domain);
  Repeats repeats(job, domain);
  Distinct distinct;
  distinct.corners.reserve(grid.size());
  double least = std::numeric_limits<double>::infinity();
  const Moments* sums = moments.data();
  for (int row = 0; row < grid.rows; ++row) {
    for (int column = 0; column < grid.columns; ++column, ++sums) {
      const Corner at{row * grid.step, column * grid.step};
      const BlockView block{pool.block(at.y, at.x), domain.height, domain.width, pool.stride()};
      const double variation = spread(domain.area(), *sums);
      if (variation < least) {
        least = variation;
        distinct.flattest = at;
      }
      auto digest = static_cast<std::uint64_t>(variation);
      for (const int sample : {block(0, block.width - 1), block(block.height - 1, 0),
                               block(block.height / 2, block.width / 2)}) {
        digest = (digest + static_cast<std::uint64_t>(sample - block(0, 0))) * 0x9E3779B97F4A7C15;
      }
      if (!repeats.is_spare(at, digest, variation == 0)) distinct.corners.push_back(at);
    }
  }
  return distinct;
}

}  // namespace pyfic::indexed
