#include "codec/encoding/plan/spectra.hpp"

#include "codec/syntax/cosines.hpp"
#include "codec/syntax/lanes.hpp"

namespace pyfic::codec::PYFIC_ISA {
namespace {

/// Lee's recursion ("A New Algorithm to Compute the Discrete Cosine Transform").
template <int Side>
void cosine_sums(const SlimFloats* in, std::ptrdiff_t stride, const Secants& secants,
                 SlimFloats* out) {
  if constexpr (Side == 2) {
    out[0] = in[0] + in[stride];
    out[1] = (in[0] - in[stride]) * 0.70710678F;
  } else {
    constexpr int kHalf = Side / 2;
    SlimFloats folded[Side];
    for (int i = 0; i < kHalf; ++i) {
      const SlimFloats first = in[i * stride];
      const SlimFloats last = in[(Side - 1 - i) * stride];
      folded[i] = first + last;
      folded[kHalf + i] = (first - last) * secants[kHalf + i];
    }
    SlimFloats parts[Side];
    cosine_sums<kHalf>(folded, 1, secants, parts);
    cosine_sums<kHalf>(folded + kHalf, 1, secants, parts + kHalf);
    for (int k = 0; k < kHalf; ++k) {
      out[2 * k] = parts[k];
      out[2 * k + 1] = k + 1 < kHalf ? parts[kHalf + k] + parts[kHalf + k + 1] : parts[Side - 1];
    }
  }
}

template <int Side>
PYFIC_FLATTEN void transform_runs(const float* column, int length, const Secants& secants,
                                  SlimFloats* out) {
  constexpr std::ptrdiff_t kStride = Square::kStride / kLanes;
  for (int start = 0; start < length; start += Side)
    cosine_sums<Side>(reinterpret_cast<const SlimFloats*>(column) + start * kStride, kStride,
                      secants, out + start);
}

constexpr decltype(&transform_runs<4>) kRunsByLog[] = {nullptr,
                                                       nullptr,
                                                       transform_runs<4>,
                                                       transform_runs<8>,
                                                       transform_runs<16>,
                                                       transform_runs<32>,
                                                       transform_runs<64>};

}  // namespace

void transform_columns(const Square& source, int height, int width, int log, const Secants& secants,
                       Square& target) {
  for (int x = 0; x < width; x += kLanes) {
    SlimFloats terms[kRootSide];
    for (int y = height; y < kLanes; ++y) terms[y] = SlimFloats(0);
    kRunsByLog[log](&source.rows[0][x], height, secants, terms);
    for (int y = 0; y < height; y += kLanes) {
      xsimd::transpose(terms + y, terms + y + kLanes);
      for (int i = 0; i < kLanes; ++i) terms[y + i].store_aligned(&target.rows[x + i][y]);
    }
  }
}

void cost_terms(const TermCostJob& job, float* costs) {
  const int height = 1 << job.root_log[kY];
  const int width = 1 << job.log[kX];
  const int columns = 1 << (job.root_log[kX] - job.log[kX]);
  const SlimFloats step_cost(job.step_cost);
  const SlimFloats log_base(job.one_bits + job.step_cost / 12);
  for (int i = 0; i < columns * (height >> job.log[kY]); ++i) costs[i] = 0;
  for (int y = 0; y < height; y += kLanes) {
    SlimFloats terms[kRootSide];
    kRunsByLog[job.log[kX]](&job.half.rows[0][y], columns * width, job.secants, terms);
    for (int column = 0; column < columns; ++column) {
      // Each run of four lanes lies in one leaf.
      const auto leaf = [&](int lane) {
        return ((y + lane < height ? y + lane : y) >> job.log[kY]) * columns + column;
      };
      alignas(32) float lanes[kLanes];
      for (int lane = 0; lane < kLanes; ++lane)
        lanes[lane] = job.gains != nullptr ? job.gains[leaf(lane & 4)] : 1;
      const SlimFloats gains = SlimFloats::load_aligned(lanes);
      SlimFloats sum(0);
      for (int v = 0; v < width; ++v) {
        const SlimFloats steps = xsimd::abs(terms[column * width + v]) * gains *
                                 SlimFloats::load_unaligned(job.scales + v * kRootSide + y);
        const SlimFloats energy = steps * steps * step_cost;
        const bool has_term = v < kMostTerms && (y & ((1 << job.log[kY]) - 1)) < kMostTerms;
        sum += has_term ? xsimd::min(energy, bits_of_doublings(steps, job.doubling_bits) + log_base)
                        : energy;
      }
      sum.store_aligned(lanes);
      for (int lane = 0; lane < kLanes && y + lane < height; lane += 4)
        costs[leaf(lane)] += (lanes[lane] + lanes[lane + 1]) + (lanes[lane + 2] + lanes[lane + 3]);
    }
  }
}

}  // namespace pyfic::codec::PYFIC_ISA
