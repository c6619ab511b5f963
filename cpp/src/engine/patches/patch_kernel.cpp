// A sum of squares less the square of the sum cancels little here: samples are counted from one of
// their own, so the first is at most `count` times the difference.

#include "engine/patches/formulas.hpp"
#include "engine/patches/patch.hpp"

namespace pyfic::patches::PYFIC_ISA {
namespace {

/// Calls visit(vector, index, samples) over the group that starts at plane `first`, with the
/// samples counted from the group's origin, and `index` their place in the patch's arrays.
template <class Visit>
void for_each_vector(const PatchView& patch, const PlanarBlock& samples, int first, int planes,
                     const Visit& visit) {
  const double* corner = samples.corner + first * samples.plane_size;
  const Doubles origin(patch.metric == Metric::kSsd
                           ? 0
                           : corner[patch.origin_plane * samples.plane_size +
                                    patch.origin_y * samples.stride + patch.origin_x]);
  std::ptrdiff_t index = std::ptrdiff_t{first} * patch.height * patch.pitch;
  for (int plane = 0; plane < planes; ++plane, corner += samples.plane_size) {
    for (int y = 0; y < patch.height; ++y) {
      const double* row = corner + y * samples.stride;
      for (int x = 0; x < patch.pitch; x += kPatchLanes, index += kPatchLanes) {
        unroll<kPatchVectors>([&](int v) {
          const Doubles weights = Doubles::load_aligned(patch.weights + index + v * kDoubles);
          visit(v, index + v * kDoubles,
                (Doubles::load_unaligned(row + x + v * kDoubles) - origin) * weights);
        });
      }
    }
  }
}

}  // namespace

PYFIC_FLATTEN void load_patch(const PlanarBlock& samples, double* values, double* sums,
                              PatchView& patch) {
  patch.spread = 0;
  for (int first = 0; first < patch.planes; first += patch.planes_in_group) {
    LaneSum sum;
    LaneSum squares;
    for_each_vector(patch, samples, first, patch.planes_in_group,
                    [&](int v, std::ptrdiff_t index, Doubles value) {
                      value.store_aligned(values + index);
                      sum.parts[v] += value;
                      squares.parts[v] += value * value;
                    });
    const double total = *sums++ = sum.total();
    patch.spread += patch.count * squares.total() - total * total;
  }
}

PYFIC_FLATTEN double measure(const PatchView& patch, const PlanarBlock& candidate,
                             const Rounding& rounding) {
  const auto own = [&](std::ptrdiff_t index) {
    return Doubles::load_aligned(patch.values + index);
  };
  if (patch.metric == Metric::kSsd) {
    LaneSum squares;
    for_each_vector(patch, candidate, 0, patch.planes,
                    [&](int v, std::ptrdiff_t index, Doubles value) {
                      squares.parts[v] += (value - own(index)) * (value - own(index));
                    });
    return rounded(Doubles(squares.total()), rounding).first();
  }
  // kZssd is the spread of the differences.
  const Doubles share(patch.metric == Metric::kZssd ? 1 : 0);
  double spread = 0;
  double covariance = 0;
  const double* sums = patch.sums;
  for (int first = 0; first < patch.planes; first += patch.planes_in_group) {
    LaneSum sum;
    LaneSum squares;
    LaneSum products;
    for_each_vector(patch, candidate, first, patch.planes_in_group,
                    [&](int v, std::ptrdiff_t index, Doubles value) {
                      value -= share * own(index);
                      sum.parts[v] += value;
                      squares.parts[v] += value * value;
                      products.parts[v] += value * own(index);
                    });
    const double total = sum.total();
    spread += patch.count * squares.total() - total * total;
    covariance += patch.count * products.total() - total * *sums++;
  }
  const Doubles distance =
      patch.metric == Metric::kZssd
          ? Doubles(patch.count > 0 ? spread / patch.count : 0)
          : correlation_distance(Doubles(covariance), Doubles(spread), Doubles(patch.spread));
  return rounded(distance, rounding).first();
}

}  // namespace pyfic::patches::PYFIC_ISA
