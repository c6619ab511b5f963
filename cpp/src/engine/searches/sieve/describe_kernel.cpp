#include <bit>
#include <cstring>

#include "engine/index/strike_pose.hpp"
#include "engine/searches/sieve/describe.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

Floats load(const Lanes& lanes, int first) { return Floats::load_aligned(lanes.values + first); }
void store(Floats value, Lanes& lanes, int first) { value.store_aligned(lanes.values + first); }

void round_keys(Description& description, int first) {
  for (int k = 0; k < kKeySize; k += 4) {
    Ints bytes(0);
    for (int i = 0; i < 4; ++i) {
      const Floats key = xsimd::clip(load(description.keys[k + i], first), Floats(1), Floats(255));
      bytes |= xsimd::nearbyint_as_int(key) << (8 * i);
    }
    alignas(64) std::int32_t words[kFloats];
    bytes.store_aligned(words);
    for (int lane = 0; lane < kFloats; ++lane) {
      std::memcpy(reinterpret_cast<char*>(&description.rounded_keys[first + lane]) + k,
                  &words[lane], 4);
    }
  }
  // A float's bits are nearly its logarithm.
  const Floats norms = xsimd::clip(load(description.norms, first) * 4, Floats(1), Floats(65535));
  alignas(64) std::int32_t logarithms[kFloats];
  ((xsimd::bitwise_cast<std::int32_t>(norms) >> 19) - 127 * kOctave).store_aligned(logarithms);
  for (int lane = 0; lane < kFloats; ++lane)
    description.rounded_keys[first + lane][kKeySize] = static_cast<std::uint8_t>(logarithms[lane]);
}

void store_row(Ints values, Row& row, int first) {
  alignas(64) std::int32_t wide[kFloats];
  values.store_aligned(wide);
  for (int lane = 0; lane < kFloats; ++lane)
    row.lanes[first + lane] = static_cast<std::int16_t>(wide[lane]);
}

struct Extremes {
  float least;
  float most;
};

Extremes extremes_of(const Lanes& lanes) {
  Floats least = load(lanes, 0);
  Floats most = least;
  for (int first = kFloats; first < kLeafLanes; first += kFloats) {
    least = xsimd::min(least, load(lanes, first));
    most = xsimd::max(most, load(lanes, first));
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

void describe_panel(const Panel& panel, const Selection& selection, int first,
                    Description& description) {
  const int count = selection.count;
  for (int lane = 0; lane < kPanelLanes; lane += kFloats, first += kFloats) {
    const auto at = [&](int y, int x) -> Floats& {
      return *reinterpret_cast<Floats*>(selection.coefficients[y * selection.stride + x].lanes +
                                        lane);
    };
    const Ints poses =
        selection.symmetries.flips
            ? strike_pose(selection.symmetries, selection.height, selection.width, at)
            : Ints(0);
    poses.store_unaligned(description.poses + first);
    const auto coefficient = [&](int k) {
      return Floats::load_aligned(selection.coefficients[selection.order[k]].lanes + lane);
    };
    const Floats norm =
        xsimd::sqrt(Floats::load_aligned(panel.energies.lanes + lane) / (1 - kScreenSlack));
    store(norm, description.norms, first);
    Floats factor = 1 / xsimd::max(norm, Floats(1e-10F));
    if (selection.folds_sign && count > 0) factor = xsimd::copysign(factor, coefficient(0));
    // From the last coefficient back, so that one sum gives the norm of every rest.
    Floats energy(0);
    int k = count;
    const auto rest_from = [&](int start) {
      for (; k > start; --k) {
        const Floats value = coefficient(k - 1) * factor;
        store(value, description.coefficients[k - 1], first);
        energy += value * value;
      }
      return xsimd::sqrt(energy);
    };
    for (int stage = count / kStageSize < kMostStages ? count / kStageSize : kMostStages - 1;
         stage >= 0; --stage)
      store(rest_from((stage + 1) * kStageSize), description.rests[stage], first);
    Floats rest = rest_from(kKeySize - 1);
    const Floats all = rest_from(0);
    if (!selection.is_whole) rest = xsimd::sqrt(xsimd::max(1 - all * all, Floats(0)));
    for (int i = 0; i < kKeySize; ++i) {
      const Floats key =
          i + 1 < kKeySize && i < count ? load(description.coefficients[i], first) : rest;
      store(key * kDomainUnit + 128, description.keys[i], first);
    }
    round_keys(description, first);
  }
}

void pack_leaf(const Description& description, int dimensions, int count, Stage* stages,
               KeyBox& box, float* roundings) {
  for (int first = 0; first < kLeafLanes; first += kFloats) {
    Floats rounding(0);
    Floats energy(1e-6F);
    const auto quantize = [&](int k) {
      if (k >= dimensions) return Ints(0);
      const Floats exact = load(description.coefficients[k], first) * float{kDomainUnit};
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
        store_row((even & 0xFF) | ((odd & 0xFF) << 8), row, first);
      }
      store_row(sum * -kRangeUnit, stages[stage].bias, first);
      const Floats rest = load(description.rests[stage], first) * float{kDomainUnit};
      if (stage + 1 < count) {
        store_row(xsimd::to_int(xsimd::ceil(rest)), stages[stage].rest, first);
      } else {
        rounding = xsimd::fma(rest, rest, rounding);
        const Floats factor = kNormalizer * kDomainUnit / xsimd::sqrt(energy);
        store_row(xsimd::nearbyint_as_int(xsimd::min(factor, Floats(32767))), stages[stage].rest,
                  first);
      }
      const float furthest = xsimd::reduce_max(xsimd::sqrt(rounding)) / kDomainUnit;
      if (furthest > roundings[stage]) roundings[stage] = furthest;
    }
  }
  pack_box(description, box);
}

}  // namespace pyfic::PYFIC_ISA
