#include "codec/encoding/plan/estimate.hpp"

#include "codec/encoding/plan/choose_terms.hpp"

namespace pyfic::codec {
namespace {

// Typical prices of the symbols, found by perturbing them for the smallest training pictures at
// equal scores. The planner then has the real ones.
constexpr float kLeafBits = 0.6F;
constexpr float kCutBits = 1.5F;
constexpr float kAxisBits = 1.3F;
constexpr float kZeroBits = 1.8F;
constexpr float kOneBits = 1.5F;
constexpr float kDoublingBits = 1.1F;
constexpr float kTermsLeafBits = 7;
constexpr float kTermBits = 2.8F;
constexpr float kTermDoublingBits = 1.5F;
constexpr float kOverLumaBits = 2;

}  // namespace

Estimate::Estimate()
    : sums_(NodeIndex::kMaxNodes),
      errors_(NodeIndex::kMaxNodes),
      costs_(NodeIndex::kMaxNodes),
      plain_errors_(NodeIndex::kMaxNodes),
      gains_(kRootSide * kRootSide / 2 + NodeIndex::kAlignment),
      terms_costs_(NodeIndex::kMaxNodes),
      squares_(2) {}

ShapeArrays Estimate::arrays(int log_height, int log_width) {
  if (log_height < 0 || log_width < 0) return {};
  const int start = index_({{}, {log_height, log_width}});
  return {sums_.data() + start, errors_.data() + start, costs_.data() + start,
          plain_errors_.data() + start};
}

float Estimate::plain_error(const MapCandidate& map) const {
  return std::max(plain_error(map.node) - map.gain / lambda_, 0.0F);
}

float Estimate::error(const MapCandidate& map) const {
  const float left = plain_error(map);
  return is_plain_ || left == 0 ? left : errors_[map.node] * left / plain_errors_[map.node];
}

void Estimate::list_gains(const ShapeJob& job, const Pair& log, const RootShades& shades,
                          const CutScales& scales) {
  const float per_plain = 1 / scales.of(kPlainShade, log, job.first_axis).steps_per_sum;
  const int rows = std::min(1 << std::max(kShadeLog - log[kY], 0), job.rows);
  const int columns = std::min(1 << std::max(kShadeLog - log[kX], 0), job.columns);
  for (int row = 0; row < job.rows; row += rows) {
    float* const first = &gains_[static_cast<std::size_t>(row) * job.columns];
    for (int column = 0; column < job.columns; column += columns) {
      const int shade = shades.of({{row << log[kY], column << log[kX]}, log});
      std::fill_n(first + column, columns,
                  scales.of(shade, log, job.first_axis).steps_per_sum * per_plain);
    }
    for (std::ptrdiff_t done = job.columns; done < std::ptrdiff_t{rows} * job.columns; done *= 2)
      std::copy_n(first, done, first + done);
  }
}

void Estimate::offer(int node, float cost, int choice) {
  const int tagged = (std::bit_cast<int>(cost) & ~kChoiceMask) | choice;
  costs_[node] = std::min(costs_[node], std::bit_cast<float>(tagged));
}

void Estimate::run(const Plane& plane, const Block& root, const Tradeoff& tradeoff,
                   const CutScales& scales, float emphasis,
                   std::span<const MapCandidate> candidates) {
  index_ = NodeIndex(root.log);
  lambda_ = tradeoff.lambda / emphasis;
  is_plain_ = tradeoff.is_plain();
  const RootShades shades(*tradeoff.shades, root);
  const auto cost_nodes = PYFIC_DISPATCH(cost_shape);
  const View<const Sample> pixels = plane.view(root.box());
  for (int y = 0; y < pixels.height; ++y) {
    float* row = squares_[0].rows[y];
    std::copy_n(pixels.row(y), root.side(kX), row);
    std::copy_n(row, root.side(kX), &sums_[y * root.side(kX)]);
  }

  // The errors and costs of single pixels are never written, and so stay zero.
  auto candidate = candidates.begin();
  for (int log_height = 0; log_height <= root.log[kY]; ++log_height) {
    bool is_transformed = false;
    for (int log_width = log_height == 0 ? 1 : 0; log_width <= root.log[kX]; ++log_width) {
      const Pair log{log_height, log_width};
      const int area_log = log_height + log_width;
      const float cut_bits = kCutBits + (log_height > 0 && log_width > 0 ? kAxisBits : 0);
      const ShapeJob job{
          .nodes = arrays(log_height, log_width),
          .halves = {arrays(log_height - 1, log_width), arrays(log_height, log_width - 1)},
          .rows = root.side(kY) >> log_height,
          .columns = root.side(kX) >> log_width,
          .first_axis = log_width > log_height ? kX : kY,
          .steps_per_sum = {scales.of(kPlainShade, log, kY).steps_per_sum,
                            scales.of(kPlainShade, log, kX).steps_per_sum},
          .gains = is_plain_ ? nullptr : gains_.data(),
          .error_per_square = 1 / (lambda_ * static_cast<float>(1 << area_log)),
          .step_cost = emphasis * scales.of(kPlainShade, log, kY).step_cost,
          .leaf_bits = std::min(kLeafBits, kLeafBits * static_cast<float>(area_log) / 3),
          .zero_bits = cut_bits + kZeroBits,
          .one_bits = cut_bits + kOneBits,
          .doubling_bits = kDoublingBits};
      if (!is_plain_) list_gains(job, log, shades, scales);
      cost_nodes(job);

      const int start = index_({{}, log});
      const int end = start + job.rows * job.columns;
      if (const float* per_sum = scales.of_terms(log)) {
        if (!std::exchange(is_transformed, true))
          PYFIC_DISPATCH(transform_columns)(squares_[0], root.side(kY), root.side(kX), log_height,
                                            secants(), squares_[1]);
        PYFIC_DISPATCH(cost_terms)({squares_[1], secants(), root.log, log, per_sum, job.gains,
                                    emphasis * scales.term_cost(), kTermBits, kTermDoublingBits},
                                   &terms_costs_[start]);
        for (int node = start; node < end; ++node) {
          terms_costs_[node] += kTermsLeafBits;
          offer(node, terms_costs_[node], kTermsChoice);
        }
      } else if (Block{{}, log}.may_be_mapped()) {
        std::fill_n(&terms_costs_[start], end - start, std::numeric_limits<float>::infinity());
      }
      for (; candidate != candidates.end() && candidate->node < end; ++candidate) {
        const Mapping& mapping = candidate->mapping;
        const float bits =
            job.leaf_bits + scale_bits(mapping.source, mapping.scale) + source_bits(mapping.source);
        const int node = candidate->node;
        offer(node, error(*candidate) + bits, kMappedChoice);
        if (mapping.source == Source::kLuma && scales.of_terms(log) != nullptr &&
            tradeoff.tools.terms_over_luma) {
          // Terms cost about as the square root of the energy that is left to them.
          const float share = error(*candidate) / (error(node) + 1);
          terms_costs_[node] = std::min(
              terms_costs_[node], terms_costs_[node] * std::sqrt(share) + bits + kOverLumaBits);
          offer(node, terms_costs_[node], kTermsChoice);
        }
      }
    }
  }
}

}  // namespace pyfic::codec
