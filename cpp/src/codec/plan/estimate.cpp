#include "codec/plan/estimate.hpp"

#include <algorithm>
#include <cmath>

namespace pyfic::codec {

Estimate::Estimate() : sums_(kMaxNodes), errors_(kMaxNodes), costs_(kMaxNodes) {}

ShapeArrays Estimate::arrays(int start) {
  return {sums_.data() + start, errors_.data() + start, costs_.data() + start};
}

void Estimate::run(const Plane& plane, const Block& root, const Tradeoff& tradeoff,
                   std::span<const Candidate> candidates) {
  root_log_ = root.log;
  const Steps steps(tradeoff.step_index);
  const auto cost_nodes = PYFIC_DISPATCH(cost_shape);
  PYFIC_DISPATCH(load_pixels)(plane.row(root.corner[kY]) + root.corner[kX], plane.stride(),
                              root.side(kY), root.side(kX), sums_.data());
  // Single pixels come first, where errors and costs are never written and so stay zero.
  int start = kRootSide * kRootSide;
  auto candidate = candidates.begin();
  for (int log_height = 0; log_height <= root.log[kY]; ++log_height) {
    for (int log_width = log_height == 0 ? 1 : 0; log_width <= root.log[kX]; ++log_width) {
      const int area_log = log_height + log_width;
      const auto area = static_cast<float>(1 << area_log);
      const float step = static_cast<float>(steps[area_log]) / (1 << kMeanShift);
      const float cut_bits =
          1.3F + (log_height > 0 && log_width > 0 ? 0.7F : 0) + 0 * (area_log - 4);
      const ShapeJob job{
          .nodes = arrays(start),
          .halves = {log_height > 0 ? arrays(starts_[log_height - 1][log_width]) : ShapeArrays{},
                     log_width > 0 ? arrays(starts_[log_height][log_width - 1]) : ShapeArrays{}},
          .rows = root.side(kY) >> log_height,
          .columns = root.side(kX) >> log_width,
          .steps_per_sum = 1 / (area * step),
          .step_cost = area * step * step / tradeoff.lambda,
          .leaf_bits = std::min(0.8F, 0.3F * area_log),
          .zero_bits = cut_bits + 1.2F,
          .one_bits = cut_bits + 1.7F,
          .doubling_bits = 1.3F};
      cost_nodes(job);
      starts_[log_height][log_width] = start;
      start += std::max(job.rows * job.columns, kAlignment);

      for (; candidate != candidates.end() && candidate->node < start; ++candidate) {
        const Mapping& mapping = candidate->mapping;
        const float bits = job.leaf_bits + scale_bits(mapping.source, mapping.scale) +
                           domain_bits(mapping.source, {{}, {log_height, log_width}},
                                       {plane.height(), plane.width()});
        const float error = errors_[candidate->node] - candidate->gain / tradeoff.lambda;
        costs_[candidate->node] = std::min(costs_[candidate->node], error + bits);
      }
    }
  }
}

}  // namespace pyfic::codec
