#include "codec/decoding/paint.hpp"
#include "codec/decoding/taps.hpp"
#include "codec/syntax/lanes.hpp"

namespace pyfic::codec::PYFIC_ISA {
namespace {

/// A class sits in a sample's high byte. The low byte is an index that byte shuffles turn to zero.
constexpr int kBlankByte = 0x80;

/// (term * tap + 64) >> 7, with each lane's tap looked up by its class.
SlimShorts weigh(SlimShorts term, const std::int8_t* taps, SlimShorts classes) {
#if XSIMD_WITH_AVX2
  const __m256i table =
      _mm256_broadcastsi128_si256(_mm_load_si128(reinterpret_cast<const __m128i*>(taps)));
  return multiply_rounded(term, _mm256_shuffle_epi8(table, classes));
#elif XSIMD_WITH_SSE2
  alignas(16) std::int16_t weights[SlimShorts::size];
  classes.store_aligned(weights);
  for (std::int16_t& weight : weights)
    weight = static_cast<std::int16_t>(taps[weight >> 8 & 15] * 256);
  return multiply_rounded(term, SlimShorts::load_aligned(weights));
#else
  const int8x16_t weights = vqtbl1q_s8(vld1q_s8(taps), vreinterpretq_u8_s16(classes));
  return multiply_rounded(term, vreinterpretq_s16_s8(weights));
#endif
}

template <int PlainTaps>
PYFIC_FLATTEN void filter_with(const FilterJob& shared) {
  const FilterJob job = shared;
  for (int y = 0; y < job.height; ++y) {
    const Sample* limits = job.limits + (y >> job.limit_log) * job.limit_stride;
    for (int x = 0; x < job.width; x += SlimShorts::size) {
      const Sample* source = job.source + y * job.stride + x;
      Sample* target = job.target + y * job.stride + x;
      const SlimShorts classes = SlimShorts::load_unaligned(target);
      const SlimShorts centre = SlimShorts::load_unaligned(source);
      const SlimShorts limit = SlimShorts::load_unaligned(limits + x);
      const SlimShorts twice = centre + centre;
      const SlimShorts lowest = centre - limit;
      const SlimShorts highest = centre + limit;
      SlimShorts sum = centre;
      unroll<(PlainTaps > kClippedCount ? PlainTaps : kClippedCount)>([&](int tap) {
        const std::ptrdiff_t offset = kOffsets[tap][0] * job.stride + kOffsets[tap][1];
        const SlimShorts after = SlimShorts::load_unaligned(source + offset);
        const SlimShorts before = SlimShorts::load_unaligned(source - offset);
        if (tap < PlainTaps)
          sum = xsimd::sadd(sum, weigh(after + before - twice, job.taps[tap], classes));
        if (tap >= kClippedCount) return;
        const SlimShorts clipped =
            xsimd::clip(after, lowest, highest) + xsimd::clip(before, lowest, highest);
        sum = xsimd::sadd(sum, weigh(clipped - twice, job.taps[kOffsetCount + tap], classes));
      });
      xsimd::clip(sum, SlimShorts(0), SlimShorts(kMaxSample)).store_unaligned(target);
    }
  }
}

}  // namespace

void paint_classes(const Leaf* leaves, std::size_t count, Sample* plane, std::ptrdiff_t stride) {
  paint(leaves, count, plane, stride,
        [](const Leaf& leaf) { return filter_class(leaf) * 256 + kBlankByte; });
  for (const Leaf* leaf = leaves; leaf != leaves + count; ++leaf) {
    if (!leaf->mapping.has_terms) continue;
    Sample* corner = plane + leaf->y * stride + leaf->x;
    const int last_row = (1 << leaf->log_height) - 1;
    const int last_column = (1 << leaf->log_width) - 1;
    const auto value = [](int kind) {
      return static_cast<Sample>((kTreeClasses + kind) * 256 + kBlankByte);
    };
    for (int x = 0; x <= last_column; ++x) corner[x] = corner[last_row * stride + x] = value(1);
    for (int y = 0; y <= last_row; ++y)
      corner[y * stride] = corner[y * stride + last_column] =
          value(y == 0 || y == last_row ? 3 : 2);
  }
}

void run_filter(const FilterJob& job) {
  static constexpr decltype(&run_filter) kByKind[] = {
      filter_with<kPlainTaps[0]>, filter_with<kPlainTaps[1]>, filter_with<kPlainTaps[2]>};
  kByKind[static_cast<int>(job.kind)](job);
}

void average_cells(const Sample* __restrict pixels, std::ptrdiff_t stride, int count,
                   Sample* __restrict means) {
  for (int cell = 0; cell < count; ++cell, pixels += 4) {
    const auto column = [&](int x) {
      return static_cast<Sample>(pixels[x] + pixels[stride + x] + pixels[2 * stride + x] +
                                 pixels[3 * stride + x]);
    };
    means[cell] = static_cast<Sample>((column(0) + column(1) + column(2) + column(3) + 8) >> 4);
  }
}

void shift_cells(const Sample* before, const Sample* after, int count, Sample* pixels,
                 std::ptrdiff_t stride) {
  constexpr int kRun = SlimShorts::size;
  for (int first = 0; first < count; first += kRun) {
    // Zipping a vector with itself doubles each lane.
    const SlimShorts change =
        SlimShorts::load_unaligned(after + first) - SlimShorts::load_unaligned(before + first);
    const SlimShorts doubled[] = {xsimd::zip_lo(change, change), xsimd::zip_hi(change, change)};
    for (int part = 0; part < 4 && 4 * first + part * kRun < 4 * count; ++part) {
      const SlimShorts half = doubled[part / 2];
      const SlimShorts shift =
          part % 2 == 0 ? xsimd::zip_lo(half, half) : xsimd::zip_hi(half, half);
      for (int y = 0; y < 4; ++y) {
        Sample* row = pixels + y * stride + 4 * first + part * kRun;
        xsimd::clip(SlimShorts::load_unaligned(row) + shift, SlimShorts(0), SlimShorts(kMaxSample))
            .store_unaligned(row);
      }
    }
  }
}

void add_products(const FilterSamples& samples, double (*products)[kTapCount + 1]) {
  // Sums run in 16 lanes whatever the vector's width, so that they round alike on every CPU.
  constexpr int kVectors = 16 / kLanes;
  for (int row = 0; row <= kTapCount; ++row) {
    for (int column = 0; column <= row; ++column) {
      if (!samples.is_used[row] || !samples.is_used[column]) continue;
      SlimFloats sums[kVectors];
      for (SlimFloats& sum : sums) sum = SlimFloats(0);
      for (int i = 0; i < FilterSamples::kCapacity; i += 16) {
        for (int k = 0; k < kVectors; ++k) {
          sums[k] += SlimFloats::load_aligned(samples.terms[row] + i + k * kLanes) *
                     SlimFloats::load_aligned(samples.terms[column] + i + k * kLanes);
        }
      }
      alignas(32) float lanes[8];
      for (int k = 0; k < kVectors / 2; ++k)
        (sums[k] + sums[k + kVectors / 2]).store_aligned(lanes + k * kLanes);
      products[row][column] += ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) +
                               ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
    }
  }
}

}  // namespace pyfic::codec::PYFIC_ISA
