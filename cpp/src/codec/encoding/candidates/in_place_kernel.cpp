#include "codec/encoding/candidates/in_place.hpp"

#include "codec/syntax/lanes.hpp"

namespace pyfic::codec::PYFIC_ISA {
namespace {

/// A vector's worth of a block `Width` wide, from as many rows as that takes.
template <int Width>
SlimInts load_rows(const std::int16_t* values, std::ptrdiff_t stride) {
  if constexpr (Width >= 2 * kLanes) {
    return load_run(values);
  } else {
    const auto word = [&](int index) {
      std::int64_t four = 0;
      std::memcpy(&four, values + 4 * index / Width * stride + 4 * index % Width, sizeof four);
      return four;
    };
    using SlimWords = xsimd::batch<std::int64_t, Slim>;
#if XSIMD_WITH_AVX2
    if constexpr (Width == 8) {
      return _mm256_loadu2_m128i(reinterpret_cast<const __m128i*>(values + stride),
                                 reinterpret_cast<const __m128i*>(values));
    }
    return xsimd::bitwise_cast<std::int32_t>(SlimWords(word(0), word(1), word(2), word(3)));
#else
    return xsimd::bitwise_cast<std::int32_t>(SlimWords(word(0), word(1)));
#endif
  }
}

struct RangeSums {
  alignas(32) std::int32_t range_sums[kMostRanges];
  alignas(32) std::int32_t sums[kMostRanges];
  alignas(32) std::int32_t squares[kMostRanges];
  alignas(32) std::int32_t products[kMostRanges];

  void set(int i, SlimInts range_sum, SlimInts sum, SlimInts square, SlimInts product) {
#if XSIMD_WITH_AVX2
    const __m256i halves =
        _mm256_hadd_epi32(_mm256_hadd_epi32(range_sum, sum), _mm256_hadd_epi32(square, product));
    const __m128i totals =
        _mm_add_epi32(_mm256_castsi256_si128(halves), _mm256_extracti128_si256(halves, 1));
    range_sums[i] = _mm_extract_epi32(totals, 0);
    sums[i] = _mm_extract_epi32(totals, 1);
    squares[i] = _mm_extract_epi32(totals, 2);
    products[i] = _mm_extract_epi32(totals, 3);
#else
    range_sums[i] = xsimd::reduce_add(range_sum);
    sums[i] = xsimd::reduce_add(sum);
    squares[i] = xsimd::reduce_add(square);
    products[i] = xsimd::reduce_add(product);
#endif
  }
};

/// `Width` is the blocks' width, or 16 for any wider.
template <int Width>
void measure(const InPlaceJob& job, RangeSums& __restrict moments) {
  constexpr int kColumns = Width < 2 * kLanes ? Width : 2 * kLanes;
  const SlimInts ones(0x10001);
  const auto [ranges, range_stride] = job.ranges;
  const auto [sources, source_stride] = job.sources;
  const int height = job.height;
  const int width = Width < 16 ? Width : job.width;
  for (int row = 0, i = 0; row < job.row_count; ++row) {
    for (int column = 0; column < job.column_count; ++column, ++i) {
      const std::int16_t* range = ranges + row * height * range_stride + column * width;
      const std::int16_t* source = sources + job.rows[row] * source_stride + job.columns[column];
      SlimInts range_sum(0);
      SlimInts sum(0);
      SlimInts square(0);
      SlimInts product(0);
      for (int x = 0; x < width; x += kColumns) {
        for (int y = 0; y < height; y += 2 * kLanes / kColumns) {
          const SlimInts wanted = load_rows<Width>(range + y * range_stride + x, range_stride);
          const SlimInts values = load_rows<Width>(source + y * source_stride + x, source_stride);
          range_sum += multiply_pairs(wanted, ones);
          sum += multiply_pairs(values, ones);
          square += multiply_pairs(values, values);
          product += multiply_pairs(values, wanted);
        }
      }
      moments.set(i, range_sum, sum, square, product);
    }
  }
}

}  // namespace

void fit_in_place(const InPlaceJob& job, InPlaceFits& fits) {
  RangeSums moments;
  (job.width == 4 ? measure<4> : job.width == 8 ? measure<8> : measure<16>)(job, moments);
  const int count = job.row_count * job.column_count;
  for (int i = count; i % kLanes != 0; ++i)
    moments.range_sums[i] = moments.sums[i] = moments.squares[i] = moments.products[i] = 0;
  const float per_pixel = 1 / static_cast<float>(job.height * job.width);
  // The sums may have wrapped: taking off the range's mean, in wrapping arithmetic too, leaves a
  // covariance that fits for up to 1024 pixels. A larger block would need full contrast in range
  // and domain alike, and the encoder checks its maps by decoding them.
  for (int i = 0; i < count; i += kLanes) {
    const auto load = [i](const std::int32_t* values) {
      return SlimInts::load_aligned(values + i);
    };
    const SlimFloats range_means = xsimd::to_float(load(moments.range_sums)) * per_pixel;
    const SlimInts whole_means = xsimd::to_int(range_means);
    const SlimFloats sums = xsimd::to_float(load(moments.sums));
    const SlimFloats covariances =
        xsimd::to_float(load(moments.products) - load(moments.sums) * whole_means) -
        sums * (range_means - xsimd::to_float(whole_means));
    const SlimFloats variances =
        xsimd::max(xsimd::to_float(load(moments.squares)) - sums * sums * per_pixel, SlimFloats(1));
    const SlimInts levels =
        xsimd::nearbyint_as_int(xsimd::clip(covariances / (variances * job.scale_unit),
                                            SlimFloats(-job.max_level), SlimFloats(job.max_level)));
    const SlimFloats scales = xsimd::to_float(levels) * job.scale_unit;
    levels.store_aligned(fits.levels + i);
    (scales * (covariances + covariances - scales * variances)).store_aligned(fits.gains + i);
  }
}

}  // namespace pyfic::codec::PYFIC_ISA
