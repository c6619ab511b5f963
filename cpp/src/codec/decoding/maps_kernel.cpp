#include "base/isometry.hpp"
#include "codec/decoding/maps.hpp"
#include "codec/decoding/paint.hpp"
#include "codec/syntax/lanes.hpp"

namespace pyfic::codec::PYFIC_ISA {
namespace {

using Eight = xsimd::make_sized_batch_t<Sample, 8>;

/// The sums of neighbouring lanes, of `low` and then of `high`.
Eight add_pairs(Eight low, Eight high) {
#if XSIMD_WITH_SSE2
  return _mm_packs_epi32(_mm_madd_epi16(low, Eight(1)), _mm_madd_epi16(high, Eight(1)));
#else
  return vpaddq_s16(low, high);
#endif
}

/// Eight sums at a time: from one row, or from two if the block is too narrow.
template <int Width>
void read_domain(const Sample* corner, std::ptrdiff_t stride, int height, Sample* sums) {
  const auto columns = [stride](const Sample* upper) {
    return Eight::load_unaligned(upper) + Eight::load_unaligned(upper + stride);
  };
  for (unsigned i = 0; i < static_cast<unsigned>(height) * Width; i += 8) {
    const Sample* first = corner + 2 * (i / Width * stride + i % Width);
    add_pairs(columns(first), columns(Width == 4 ? first + 2 * stride : first + 8))
        .store_aligned(sums + i);
  }
}

void turn(int isometry, int height, int width, Sample* sums) {
  Sample plain[kRootSide * kRootSide];
  std::memcpy(plain, sums, sizeof(Sample) * height * width);
  const Turned<Sample> turned({plain, height, width, width}, isometry);
  for (int y = 0; y < height; ++y)
    for (int x = 0; x < width; ++x) *sums++ = turned(y, x);
}

template <int Width>
void apply_map(const Leaf& leaf, Canvas plane, const Sample* luma) {
  const int height = 1 << leaf.log_height;
  const int area = height * Width;
  const std::ptrdiff_t corner = leaf.y * plane.stride + leaf.x;
  const Mapping& mapping = leaf.mapping;
  alignas(64) Sample sums[kRootSide * Width];
  if (mapping.source == Source::kLuma) {
    for (int y = 0; y < height; ++y)
      for (int x = 0; x < Width; ++x)
        sums[y * Width + x] = static_cast<Sample>(4 * luma[corner + y * plane.stride + x]);
  } else {
    const std::int16_t* domain = mapping.domain;
    read_domain<Width>(plane.origin + 2 * (domain[0] * plane.stride + domain[1]), plane.stride,
                       height, sums);
    if (mapping.isometry != 0) turn(mapping.isometry, height, Width, sums);
  }

  SlimInts totals(0);
  for (int i = 0; i < area; i += 2 * kLanes)
    totals += multiply_pairs(load_run(sums + i), SlimInts(0x10001));
  const SlimShorts domain_mean(static_cast<Sample>((xsimd::reduce_add(totals) + area / 2) >>
                                                   (leaf.log_height + leaf.log_width)));
  const SlimShorts gain(static_cast<Sample>(mapping.scale * 512));
  const SlimShorts mean(leaf.mean);
  // Terms lie only over the luma, which is copied once, so the leaf still holds them.
  alignas(64) Sample under[kRootSide * Width];
  for (int y = 0; y < height && mapping.has_terms; ++y)
    std::memcpy(under + y * Width, plane.origin + corner + y * plane.stride,
                sizeof(Sample) * Width);
  for (int i = 0; i < area; i += SlimShorts::size) {
    const SlimShorts detail =
        multiply_rounded(SlimShorts::load_aligned(sums + i) - domain_mean, gain);
    xsimd::clip((mapping.has_terms ? SlimShorts::load_aligned(under + i) : mean) + detail,
                SlimShorts(0), SlimShorts(kMaxSample))
        .store_aligned(sums + i);
  }
  Sample* target = plane.origin + corner;
  for (int y = 0; y < height; y += 4) {
    for (int row = y; row < y + 4; ++row)
      std::memcpy(target + row * plane.stride, sums + row * Width, sizeof(Sample) * Width);
  }
}

}  // namespace

void paint_means(const Leaf* leaves, std::size_t count, const Sample* details, Canvas plane) {
  for (const Leaf* leaf = leaves; leaf != leaves + count; ++leaf) {
    if (!leaf->mapping.has_terms) {
      paint(leaf, 1, plane.origin, plane.stride, [](const Leaf& flat) { return flat.mean; });
      continue;
    }
    Sample* row = plane.origin + leaf->y * plane.stride + leaf->x;
    for (int y = 0; y < 1 << leaf->log_height; ++y, row += plane.stride) {
      for (int x = 0; x < 1 << leaf->log_width; x += 8, details += 8) {
        const Eight sum = xsimd::sadd(Eight::load_unaligned(details), Eight(leaf->mean));
        xsimd::clip(sum, Eight(0), Eight(kMaxSample)).store_unaligned(row + x);
      }
    }
  }
}

void apply_maps(const Leaf* leaves, std::size_t count, Canvas plane, const Sample* luma) {
  static constexpr decltype(&apply_map<4>) kByWidth[] = {apply_map<4>, apply_map<8>, apply_map<16>,
                                                         apply_map<32>, apply_map<64>};
  for (const Leaf* leaf = leaves; leaf != leaves + count; ++leaf)
    kByWidth[leaf->log_width - kLeastMappedLog](*leaf, plane, luma);
}

std::uint64_t sum_squared_differences(const Sample* first, const Sample* second,
                                      std::ptrdiff_t stride, int height, int width) {
  constexpr int kRun = 32;  // As many squares as fit in 31 bits.
  const auto sum_of = [](const Sample* a, const Sample* b, int count) {
    int sum = 0;
    for (int i = 0; i < count; ++i) {
      const auto difference = static_cast<Sample>(a[i] - b[i]);
      sum += difference * difference;
    }
    return static_cast<std::uint64_t>(sum);
  };
  std::uint64_t total = 0;
  for (int y = 0; y < height; ++y, first += stride, second += stride) {
    int x = 0;
    for (; x + kRun <= width; x += kRun) total += sum_of(first + x, second + x, kRun);
    total += sum_of(first + x, second + x, width - x);
  }
  return total;
}

}  // namespace pyfic::codec::PYFIC_ISA
