#include "engine/index/chunk_lanes.hpp"
#include "engine/index/measure.hpp"

namespace pyfic::indexed::PYFIC_ISA {
namespace {

constexpr int kBlocksAtOnce = 4 * kBlocksInVector;
/// 256 * 8 * 1020^2 is below 2^31.
constexpr int kChunksPerTotal = 256;

/// Writes <D, D> and <R, D> over the chunks from `start` up to `end`, for kBlocksAtOnce blocks.
template <bool kIsNarrow>
PYFIC_INLINE void sum_chunks(const Probe& probe, Blocks blocks, int start, int end,
                             double* squares_out, double* products_out) {
  Sums squares[4] = {0, 0, 0, 0};
  Sums products[4] = {0, 0, 0, 0};
  for (int index = start; index < end; ++index) {
    const Chunk& chunk = probe.chunks[index];
    const Samples mask = repeat(chunk.mask);
    const Samples range = repeat(probe.samples + index * kChunkSize);
    for (int i = 0; i < 4; ++i) {
      const Samples domain = mask & (kIsNarrow ? load(blocks + i, chunk.front, chunk.back)
                                               : load(blocks + i, chunk.front));
      squares[i] += multiply_pairs(domain, domain);
      products[i] += multiply_pairs(domain, range);
    }
  }
  store_totals(squares, squares_out);
  store_totals(products, products_out);
}

/// kChunks is the probe's number of chunks, or 0 for any.
template <bool kIsNarrow, int kChunks>
void sum_products(const Probe& probe, const Leaf* leaves, int count, Measures& measures) {
  const int chunks = kChunks > 0 ? kChunks : probe.chunk_count;
  const auto end_of = [&](int start) {
    return chunks - start < kChunksPerTotal ? chunks : start + kChunksPerTotal;
  };
  for (int first = 0; first < count; first += kBlocksAtOnce) {
    const std::int16_t* blocks[kBlocksAtOnce];
    for (int i = 0; i < kBlocksAtOnce; ++i) {
      const Leaf leaf = leaves[first + i < count - 1 ? first + i : count - 1];
      blocks[i] = probe.planes[leaf.position & 3] + (leaf.position >> 2);
      measures.sums[first + i] = leaf.sum;
    }
    double* squares = measures.squares + first;
    double* products = measures.products + first;
    sum_chunks<kIsNarrow>(probe, blocks, 0, end_of(0), squares, products);
    for (int start = kChunksPerTotal; start < chunks; start += kChunksPerTotal) {
      alignas(64) double more[2][kBlocksAtOnce];
      sum_chunks<kIsNarrow>(probe, blocks, start, end_of(start), more[0], more[1]);
      for (int i = 0; i < kBlocksAtOnce; ++i) {
        squares[i] += more[0][i];
        products[i] += more[1][i];
      }
    }
  }
}

/// The area times |d|^2 and <r, d>.
struct Centred {
  Doubles spread;
  Doubles covariance;
};

Centred centred(const Probe& probe, const Measures& measures, int first) {
  const Doubles sum = Doubles::load_aligned(measures.sums + first);
  return {Doubles::load_aligned(measures.squares + first) * probe.area - sum * sum,
          Doubles::load_aligned(measures.products + first) * probe.area - sum * probe.sum};
}

/// No scale leaves less than |r|^2 - <r, d>^2 / |d|^2, and testing that takes no division. Lanes
/// past `count` repeat the last leaf.
bool any_could_pass(const Probe& probe, const Measures& measures, int count, double limit) {
  const double to_explain = probe.spread - limit * 16 * probe.area;
  if (to_explain <= 0) return true;
  Doubles::batch_bool_type passes(false);
  for (int first = 0; first < count; first += Doubles::size) {
    const auto [spread, covariance] = centred(probe, measures, first);
    passes = passes | (covariance * covariance >= spread * to_explain);
  }
  return xsimd::any(passes);
}

}  // namespace

std::uint32_t measure_leaves(const Probe& probe, const Scales& scales, const Leaf* leaves,
                             int count, double limit, Measures& measures) {
  if (!probe.is_narrow) {
    sum_products<false, 0>(probe, leaves, count, measures);
  } else if (probe.chunk_count == 2) {
    sum_products<true, 2>(probe, leaves, count, measures);
  } else {
    sum_products<true, 0>(probe, leaves, count, measures);
  }
  if (!any_could_pass(probe, measures, count, limit)) return 0;
  const double to_grey = 1 / (16 * probe.area);
  std::uint64_t mask = 0;
  for (int first = 0; first < count; first += Doubles::size) {
    const auto [spread, covariance] = centred(probe, measures, first);
    // The error is a parabola in s, so the nearest level is the best. Spreads are whole numbers.
    const Doubles steps =
        xsimd::nearbyint(covariance / (xsimd::max(spread, Doubles(1)) * scales.step));
    const Doubles size = xsimd::max(xsimd::abs(steps) * scales.step, Doubles(scales.least));
    const Doubles scale = xsimd::clip(xsimd::select(covariance < 0, -size, size),
                                      Doubles(scales.lowest), Doubles(scales.highest));
    const Doubles error = (probe.spread + scale * (scale * spread - 2 * covariance)) * to_grey;
    error.store_aligned(measures.errors + first);
    mask |= (error <= limit).mask() << first;
  }
  return static_cast<std::uint32_t>(mask & ((std::uint64_t{1} << count) - 1));
}

}  // namespace pyfic::indexed::PYFIC_ISA
