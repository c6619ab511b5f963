#include <cstring>

#include "base/vectors.hpp"
#include "engine/searches/sieve/describe.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

constexpr int kFloatVectors = kLeafLanes / kFloats;

Floats load(const Lanes& lanes, int first) { return Floats::load_aligned(lanes.values + first); }
void store(Floats value, Lanes& lanes, int first) { value.store_aligned(lanes.values + first); }

/// Transforms each of `lines` rows of `length`, which it spoils, and writes them as columns. Even
/// cosines are symmetric and odd ones antisymmetric, so each needs only half of a folded row.
PYFIC_FLATTEN void transform_rows(const float* matrix, std::ptrdiff_t length, std::ptrdiff_t lines,
                                  Lanes* source, Lanes* target) {
  for (std::ptrdiff_t line = 0; line < lines; ++line, source += length) {
    for (std::ptrdiff_t i = 0; i < length / 2; ++i) {
      unroll<kFloatVectors>([&](int v) {
        const Floats front = load(source[i], v * kFloats);
        const Floats back = load(source[length - 1 - i], v * kFloats);
        store(front + back, source[i], v * kFloats);
        store(back - front, source[length - 1 - i], v * kFloats);
      });
    }
    for (std::ptrdiff_t frequency = 0; frequency < length; ++frequency) {
      const std::ptrdiff_t middle = (length + 1) / 2;
      Floats sums[kFloatVectors];
      unroll<kFloatVectors>([&](int v) { sums[v] = Floats(0); });
      const std::ptrdiff_t end = frequency % 2 == 0 ? middle : length;
      for (std::ptrdiff_t i = frequency % 2 * middle; i < end; ++i) {
        const Floats weight(matrix[frequency * length + i]);
        unroll<kFloatVectors>(
            [&](int v) { sums[v] = xsimd::fma(weight, load(source[i], v * kFloats), sums[v]); });
      }
      unroll<kFloatVectors>(
          [&](int v) { store(sums[v], target[frequency * lines + line], v * kFloats); });
    }
  }
}

Floats norm_from(const Lanes* coefficients, int start, int end, int first) {
  Floats energy(0);
  for (int k = start; k < end; ++k) {
    energy = xsimd::fma(load(coefficients[k], first), load(coefficients[k], first), energy);
  }
  return xsimd::sqrt(energy);
}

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
}

void store_row(Ints values, Row& row, int first) {
  alignas(64) std::int32_t wide[kFloats];
  values.store_aligned(wide);
  for (int lane = 0; lane < kFloats; ++lane)
    row.lanes[first + lane] = static_cast<std::int16_t>(wide[lane]);
}

void pack_box(const Description& description, KeyBox& box) {
  for (int k = 0; k < kKeySize; ++k) {
    Floats least = load(description.keys[k], 0);
    Floats most = least;
    for (int first = kFloats; first < kLeafLanes; first += kFloats) {
      least = xsimd::min(least, load(description.keys[k], first));
      most = xsimd::max(most, load(description.keys[k], first));
    }
    // A query's key is an integer within a half of the truth, so these err on the safe side.
    const auto low = static_cast<std::uint32_t>(xsimd::reduce_min(least) - 0.5F);
    const auto high = static_cast<std::uint32_t>(xsimd::reduce_max(most) + 1.5F);
    const std::uint32_t places = k % 2 == 0 ? 0x00010001U : 0x01000100U;
    if (k % 2 == 0) box.low[k / 2] = box.high[k / 2] = 0;
    box.low[k / 2] |= low * places;
    box.high[k / 2] |= (high < 255 ? high : 255) * places;
  }
}

}  // namespace

void unpack_panel(const Panel& panel, int first, Lanes* pixels) {
  const PanelRow<std::int32_t>* pairs = panel.pairs;
  const int width = panel.width;
  for (int y = 0; y < panel.height; ++y, pixels += width) {
    for (int x = 0; x < width; x += 2, ++pairs) {
      for (int lane = 0; lane < kPanelLanes; lane += kFloats) {
        const Ints pair = Ints::load_aligned(pairs->lanes + lane);
        store(xsimd::to_float(pair << 16 >> 16), pixels[x], first + lane);
        if (x + 1 < width) store(xsimd::to_float(pair >> 16), pixels[x + 1], first + lane);
      }
    }
  }
}

void describe_blocks(const Basis& basis, Lanes* work, Description& description) {
  const int area = basis.height * basis.width;
  const int dimensions = area - 1;
  transform_rows(basis.across, basis.width, basis.height, work, work + area);
  transform_rows(basis.down, basis.height, basis.width, work + area, work);
  for (int first = 0; first < kLeafLanes; first += kFloats) {
    const Floats norm = norm_from(work, 1, area, first);
    Floats factor = 1 / xsimd::max(norm, Floats(1e-10F));
    if (basis.folds_sign && dimensions > 0)
      factor = xsimd::copysign(factor, load(work[basis.order[0]], first));
    for (int k = 0; k < dimensions; ++k) {
      store(load(work[basis.order[k]], first) * factor, description.coefficients[k], first);
    }
    for (int k = 0; k < kKeySize; ++k) {
      const Floats key = k + 1 < kKeySize && k < dimensions
                             ? load(description.coefficients[k], first)
                             : norm_from(description.coefficients, k, dimensions, first);
      store(xsimd::fma(key, Floats(kDomainUnit), Floats(128)), description.keys[k], first);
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
      const Floats rest =
          norm_from(description.coefficients, k, dimensions, first) * float{kDomainUnit};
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
