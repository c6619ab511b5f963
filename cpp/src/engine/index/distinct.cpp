#include "engine/index/distinct.hpp"

#include <limits>

namespace pyfic::indexed {
namespace {

constexpr int kSlotBits = 12;

/// The last domain whose key fell in a slot.
struct HashSlot {
  std::uint64_t key = 0;
  const std::int16_t* samples = nullptr;
  int copies = 0;
};

bool differ_by_a_constant(BlockView block, const std::int16_t* other) {
  const int shift = *block.data - *other;
  for (int y = 0; y < block.height; ++y, other += block.stride) {
    int mismatch = 0;
    for (int x = 0; x < block.width; ++x) mismatch |= block(y, x) - other[x] - shift;
    if (mismatch != 0) return false;
  }
  return true;
}

}  // namespace

// Domains that differ by a constant have the same spread and covariances, so their errors differ
// only through the offset. That is the same if the constant is 0, if the quantizer removes the
// mean, or if they are flat, as ScaleOffset then takes the scale 0.
Distinct distinct_domains(const Job& job, Shape domain) {
  const DomainPool& pool = job.domains();
  const DomainGrid grid = pool.grid(domain);
  const std::vector<Moments> moments = pool.moments(domain);
  std::vector<HashSlot> slots(1 << kSlotBits);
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
      const int corner = block(0, 0);
      const bool mean_matters = !job.levels().removes_mean() && variation > 0;
      auto key = static_cast<std::uint64_t>(variation);
      for (const int sample : {block(0, block.width - 1), block(block.height - 1, 0),
                               block(block.height / 2, block.width / 2)}) {
        key = (key + static_cast<std::uint64_t>(sample - corner)) * 0x9E3779B97F4A7C15;
      }
      key = (key + (mean_matters ? corner : 0)) * 0x9E3779B97F4A7C15;
      HashSlot& slot = slots[key >> (64 - kSlotBits)];
      if (!pool.is_limited() && slot.key == key && slot.samples != nullptr &&
          (!mean_matters || *slot.samples == corner) && differ_by_a_constant(block, slot.samples)) {
        if (++slot.copies > job.k()) continue;
      } else {
        slot = {key, block.data, 1};
      }
      distinct.corners.push_back(at);
    }
  }
  return distinct;
}

}  // namespace pyfic::indexed
