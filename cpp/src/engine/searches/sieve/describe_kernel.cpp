#include "engine/index/strike_pose.hpp"
#include "engine/searches/sieve/describe.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

void store_row(Ints values, Row& row, int vector) {
  alignas(64) std::int32_t wide[kFloats];
  values.store_aligned(wide);
  std::int16_t* lanes = row.lanes + vector * kFloats;
  for (int lane = 0; lane < kFloats; ++lane) lanes[lane] = static_cast<std::int16_t>(wide[lane]);
}

struct Extremes {
  float least;
  float most;
};

Extremes extremes_of(const Lanes& lanes) {
  Floats least = vector_of(lanes, 0);
  Floats most = least;
  for (int vector = 1; vector < kLeafLanes / kFloats; ++vector) {
    least = xsimd::min(least, vector_of(lanes, vector));
    most = xsimd::max(most, vector_of(lanes, vector));
  }
  return {xsimd::reduce_min(least), xsimd::reduce_max(most)};
}

void pack_box(const Description& description, KeyBox& box) {
  const Extremes norms = extremes_of(description.norms);
  box.weakest = static_cast<std::int16_t>(std::bit_cast<std::int32_t>(norms.least) >> 16);
  box.strongest = static_cast<std::int16_t>(std::bit_cast<std::int32_t>(norms.most) >> 16);
  for (int k = 0; k < kKeySize; ++k) {
    const auto [least, most] = extremes_of(description.keys[k]);
    // A query's key is an integer within a half of the truth, so these err on the safe side.
    const auto low = static_cast<std::uint32_t>(least - 0.5F);
    const auto high = static_cast<std::uint32_t>(most + 1.5F);
    const std::uint32_t places = k % 2 == 0 ? 0x00010001U : 0x01000100U;
    if (k % 2 == 0) box.low[k / 2] = box.high[k / 2] = 0;
    box.low[k / 2] |= low * places;
    box.high[k / 2] |= (high < 255 ? high : 255) * places;
  }
}

}  // namespace

PYFIC_FLATTEN void describe_panel(const Panel& panel, const Selection& selection, int first,
                                  Description& description) {
  const int count = selection.count;
  for (int v = 0, vector = first / kFloats; v < kPanelLanes / kFloats; ++v, ++vector) {
    const auto at = [&](int y, int x) -> Floats& {
      return reinterpret_cast<Floats*>(selection.coefficients[y * selection.stride + x].lanes)[v];
    };
    strike_pose(selection.symmetries, selection.height, selection.width, at)
        .store_unaligned(description.poses + vector * kFloats);
    const Floats norm = xsimd::sqrt(vector_of(panel.energies, v) / (1 - kScreenSlack));
    set_vector(description.norms, vector, norm);
    const Floats factor = 1 / xsimd::max(norm, Floats(1e-10F));

    // From the last coefficient back, so that one sum gives the norm of every rest.
    Floats energy(0);
    int k = count;
    const auto rest_from = [&](int start) {
      for (; k > start; --k) {
        const Floats value = vector_of(selection.coefficients[selection.order[k - 1]], v) * factor;
        set_vector(description.coefficients[k - 1], vector, value);
        energy += value * value;
      }
      return xsimd::sqrt(energy);
    };
    for (int stage = count / kStageSize < kMostStages ? count / kStageSize : kMostStages - 1;
         stage >= 0; --stage)
      set_vector(description.rests[stage], vector, rest_from((stage + 1) * kStageSize));
    const Floats rest = rest_from(kKeySize - 1);
    rest_from(0);  // Stores the remaining coefficients.
    for (int i = 0; i < kKeySize; ++i) {
      const Floats key =
          i + 1 < kKeySize && i < count ? vector_of(description.coefficients[i], vector) : rest;
      set_vector(description.keys[i], vector, key * kDomainUnit + 128);
    }
  }
}

PYFIC_FLATTEN void pack_leaf(const Description& description, int dimensions, int count,
                             Stage* stages, KeyBox& box, float* roundings) {
  for (int vector = 0; vector < kLeafLanes / kFloats; ++vector) {
    Floats rounding(0);
    Floats energy(1e-6F);
    const auto quantize = [&](int k) {
      if (k >= dimensions) return Ints(0);
      const Floats exact = vector_of(description.coefficients[k], vector) * float{kDomainUnit};
      const Floats rounded = xsimd::nearbyint(exact);
      rounding = xsimd::fma(exact - rounded, exact - rounded, rounding);
      energy = xsimd::fma(rounded, rounded, energy);
      return xsimd::to_int(rounded);
    };
    for (int stage = 0, k = 0; stage < count; ++stage) {
      Ints sum(0);
      for (Row& row : stages[stage].pairs) {
        const Ints even = quantize(k++);
        const Ints odd = quantize(k++);
        sum += even + odd;
        store_row((even & 0xFF) | ((odd & 0xFF) << 8), row, vector);
      }
      store_row(sum * -kRangeUnit, stages[stage].bias, vector);
      const Floats rest = vector_of(description.rests[stage], vector) * float{kDomainUnit};
      if (stage + 1 < count) {
        store_row(xsimd::to_int(xsimd::ceil(rest)), stages[stage].rest, vector);
      } else {
        rounding = xsimd::fma(rest, rest, rounding);
        const Floats factor = kNormalizer * kDomainUnit / xsimd::sqrt(energy);
        store_row(xsimd::nearbyint_as_int(xsimd::min(factor, Floats(32767))), stages[stage].rest,
                  vector);
      }
      const float furthest = xsimd::reduce_max(xsimd::sqrt(rounding)) / kDomainUnit;
      if (furthest > roundings[stage]) roundings[stage] = furthest;
    }
  }
  pack_box(description, box);
}

}  // namespace pyfic::PYFIC_ISA
