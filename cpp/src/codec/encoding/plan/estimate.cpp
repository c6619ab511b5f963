#include "codec/encoding/plan/estimate.hpp"

#include <algorithm>
#include <cmath>

namespace pyfic::codec {
namespace {

// Typical prices of the symbols, tuned on the training pictures. The planner then has the real
// ones.
constexpr float kLeafBits = 0.6F;
constexpr float kCutBits = 1.6F;
constexpr float kAxisBits = 1.3F;
constexpr float kZeroBits = 1.8F;
constexpr float kOneBits = 1.5F;
constexpr float kDoublingBits = 1.1F;

}  // namespace

Estimate::Estimate()
    : sums_(NodeIndex::kMaxNodes), errors_(NodeIndex::kMaxNodes), costs_(NodeIndex::kMaxNodes) {}

ShapeArrays Estimate::arrays(int log_height, int log_width) {
  if (log_height < 0 || log_width < 0) return {};
  const int start = index_({{}, {log_height, log_width}});
  return {sums_.data() + start, errors_.data() + start, costs_.data() + start};
}

void Estimate::run(const Plane& plane, const Block& root, const Tradeoff& tradeoff,
                   std::span<const Candidate> candidates) {
  index_ = NodeIndex(root.log);
  const Tradeoff::Scales scales = tradeoff.scales();
  const auto cost_nodes = PYFIC_DISPATCH(cost_shape);
  PYFIC_DISPATCH(load_pixels)(plane.row(root.corner[kY]) + root.corner[kX], plane.stride(),
                              root.side(kY), root.side(kX), sums_.data());
  // The errors and costs of single pixels are never written, and so stay zero.
  auto candidate = candidates.begin();
  for (int log_height = 0; log_height <= root.log[kY]; ++log_height) {
    for (int log_width = log_height == 0 ? 1 : 0; log_width <= root.log[kX]; ++log_width) {
      const int area_log = log_height + log_width;
      const float cut_bits = kCutBits + (log_height > 0 && log_width > 0 ? kAxisBits : 0);
      const ShapeJob job{
          .nodes = arrays(log_height, log_width),
          .halves = {arrays(log_height - 1, log_width), arrays(log_height, log_width - 1)},
          .rows = root.side(kY) >> log_height,
          .columns = root.side(kX) >> log_width,
          .steps_per_sum = scales[area_log].steps_per_sum,
          .step_cost = scales[area_log].step_cost,
          .leaf_bits = std::min(kLeafBits, kLeafBits * static_cast<float>(area_log) / 3),
          .zero_bits = cut_bits + kZeroBits,
          .one_bits = cut_bits + kOneBits,
          .doubling_bits = kDoublingBits};
      cost_nodes(job);

      const int end = index_({{}, {log_height, log_width}}) + job.rows * job.columns;
      for (; candidate != candidates.end() && candidate->node < end; ++candidate) {
        const Mapping& mapping = candidate->mapping;
        const float bits = job.leaf_bits + scale_bits(mapping.source, mapping.scale) +
                           domain_bits(mapping.source, {{}, {log_height, log_width}},
                                       {plane.height(), plane.width()});
        const float error = errors_[candidate->node] - candidate->gain / tradeoff.lambda;
        const int tagged = std::bit_cast<int>(std::max(error, 0.0F) + bits) | kMappedChoice;
        costs_[candidate->node] = std::min(costs_[candidate->node], std::bit_cast<float>(tagged));
      }
    }
  }
}

}  // namespace pyfic::codec
