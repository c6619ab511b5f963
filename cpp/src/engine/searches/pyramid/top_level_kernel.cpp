#include <cstring>

#include <xsimd/xsimd.hpp>

#include "engine/searches/pyramid/top_level.hpp"

namespace pyfic::indexed::PYFIC_ISA {
namespace {

/// For each mask of eight lanes, their numbers packed into bytes from the lowest, and their count.
struct LaneLists {
  std::uint64_t lanes[256]{};
  std::uint8_t counts[256]{};

  constexpr LaneLists() {
    for (int mask = 0; mask < 256; ++mask) {
      for (std::uint64_t lane = 0; lane < 8; ++lane) {
        if ((mask >> lane & 1) != 0) lanes[mask] |= lane << (8 * counts[mask]++);
      }
    }
  }
};
constexpr LaneLists kLaneLists;

}  // namespace

int screen_tops(const Tops& tops, const float* range, float lowest, float highest, float limit,
                std::uint8_t* survivors) {
  using Batch = xsimd::batch<float>;
  constexpr int kLanes = Batch::size;
  constexpr int kListed = kLanes < 8 ? kLanes : 8;
  const Batch r[3] = {Batch(range[0]), Batch(range[1]), Batch(range[2])};
  int count = 0;
  for (int first = 0; first < kTopsAtOnce; first += kLanes) {
    Batch d[3];
    for (int axis = 0; axis < 3; ++axis)
      d[axis] = Batch::load_aligned(&tops.coordinates[axis][first]);
    const Batch best = (r[0] * d[0] + r[1] * d[1] + r[2] * d[2]) *
                       Batch::load_aligned(&tops.inverse_squares[first]);
    const Batch scale = xsimd::clip(best, Batch(lowest), Batch(highest));
    for (int axis = 0; axis < 3; ++axis) d[axis] = r[axis] - scale * d[axis];
    const std::uint64_t mask = (d[0] * d[0] + d[1] * d[1] + d[2] * d[2] <= limit).mask();
    for (int lane = 0; lane < kLanes; lane += kListed) {
      const std::uint64_t some = mask >> lane & 0xFF;
      const std::uint64_t list = kLaneLists.lanes[some] + 0x0101010101010101U * (first + lane);
      std::memcpy(survivors + count, &list, kListed);
      count += kLaneLists.counts[some];
    }
  }
  return count;
}

}  // namespace pyfic::indexed::PYFIC_ISA
