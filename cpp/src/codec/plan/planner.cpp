#include "codec/plan/planner.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <numeric>

#include "codec/plan/estimate.hpp"
#include "codec/plan/wavefront.hpp"

namespace pyfic::codec {
namespace {

constexpr float kNever = std::numeric_limits<float>::infinity();

struct PlaneJob {
  const Plane& plane;
  TreeRules rules;
  Tradeoff tradeoff;
  Doubt doubt;
  const Prices& prices;
};

/// What a subtree really costs, and how its top is cut.
struct Outcome {
  float cost = kNever;
  float error = 0;
  int axis = kNoCut;
};

struct LeafOption {
  Outcome outcome;
  Mapping mapping;
};

struct CutOption {
  Cut cut{};
  /// The cut's own symbols and quantization error.
  float cost = kNever;
  float error = 0;
  /// With the dynamic program's costs for both halves, and for the second alone.
  float estimate = kNever;
  float second_estimate = 0;
};

class RootPlanner {
 public:
  explicit RootPlanner(const PlaneJob& job) : job_(job) {}

  /// Returns the squared error over lambda.
  float plan(const Block& root, int index, std::span<const Candidate> candidates,
             RootBorders& between, RootPlan& result) {
    origin_ = root.corner;
    candidates_ = candidates;
    for (std::size_t place = 0; place < candidates.size(); ++place)
      places_[candidates[place].node] = static_cast<std::uint16_t>(place);
    estimate_.run(job_.plane, root, job_.tradeoff, candidates);
    recorder_.symbols.clear();
    leaves_.clear();
    marks_.clear();
    const Outcome outcome = plan_node(between.enter(index, borders_), job_.doubt.depth, kNever);
    between.leave(index, borders_);
    result = {recorder_.symbols, leaves_, {}};
    for (const Leaf& leaf : leaves_) {
      if (leaf.mapping.source == Source::kFlat) continue;
      const int node = estimate_.node(leaf.block().moved({-origin_[kY], -origin_[kX]}));
      const Candidate& chosen = *candidate_at(node);
      result.maps.push_back({chosen, leaf.block(), collage_error(chosen)});
    }
    return outcome.error;
  }

 private:
  /// May give up, with an infinite cost, once it cannot expect to stay under `bound`.
  Outcome plan_node(const Node& node, int depth, float bound) {
    if (node.block.area_log() == 0) {
      add_leaf(node, {});
      return {0};
    }
    const NodeModel model(node, borders_, job_.rules, network_);
    const int index = estimate_.node(node.block);
    const LeafOption leaf = best_leaf(model, node, index);
    const float margin = depth > 0 ? job_.doubt.margin * std::sqrt(estimate_.cost(index)) : 0;
    CutOption best = best_cut(model, node, kY, leaf.outcome.cost + margin);
    CutOption other =
        best_cut(model, node, kX, std::min(leaf.outcome.cost, best.estimate) + margin);
    if (other.estimate < best.estimate) std::swap(best, other);
    const float limit = std::min(leaf.outcome.cost, best.estimate) + margin;

    if (best.estimate <= limit) {
      const Position start = position();
      const bool leaf_leads = leaf.outcome.cost < best.estimate;
      Outcome outcome = take_cut(model, node, best, leaf_leads ? depth - 1 : depth,
                                 depth > 0 ? std::min(bound, leaf.outcome.cost) : bound);
      if (other.estimate < limit) {
        const Position middle = position();
        const Outcome rival = take_cut(model, node, other, depth - 1,
                                       std::min({bound, leaf.outcome.cost, outcome.cost}));
        if (rival.cost < outcome.cost) {
          erase(start, middle);
          outcome = rival;
        } else {
          erase(middle, position());
          redraw_borders(start);
        }
      }
      if (outcome.cost < leaf.outcome.cost) return outcome;
      erase(start, position());
    }
    model.code_axis(recorder_, node.block, kNoCut);
    if (node.block.may_be_mapped())
      model.code_mapping(recorder_, job_.rules, node.block.moved(origin_), leaf.mapping);
    add_leaf(node, leaf.mapping);
    return leaf.outcome;
  }

  Outcome take_cut(const NodeModel& model, const Node& node, const CutOption& option, int depth,
                   float bound) {
    const Cut& cut = option.cut;
    model.code_axis(recorder_, node.block, cut.axis);
    model.code_index(recorder_, cut.axis, cut.index);
    const float hoped = option.second_estimate - 1 * std::sqrt(option.second_estimate);
    const Outcome first = plan_node(node.first_half(cut), depth, bound - option.cost - hoped);
    if (option.cost + first.cost + hoped > bound) return {};
    const Outcome second =
        plan_node(node.second_half(cut, first.axis), depth, bound - option.cost - first.cost);
    return {option.cost + first.cost + second.cost, option.error + first.error + second.error,
            cut.axis};
  }

  [[nodiscard]] LeafOption best_leaf(const NodeModel& model, const Node& node, int index) const {
    BitCounter flat{job_.prices};
    model.code_axis(flat, node.block, kNoCut);
    const float error = estimate_.error(index);
    if (!node.block.may_be_mapped()) return {{error + flat.bits, error}, {}};

    BitCounter mapped = flat;
    const Block placed = node.block.moved(origin_);
    model.code_source(flat, job_.rules, placed, Source::kFlat);
    const LeafOption flat_leaf{{error + flat.bits, error}, {}};
    const Candidate* found = candidate_at(index);
    if (found == nullptr) return flat_leaf;

    const Mapping& mapping = found->mapping;
    model.code_source(mapped, job_.rules, placed, mapping.source);
    code_domain(mapped, job_.rules, placed, mapping);
    const float left = collage_error(*found);
    const float cost = left + mapped.bits + scale_bits(mapping.source, mapping.scale);
    return cost < flat_leaf.outcome.cost ? LeafOption{{cost, left}, mapping} : flat_leaf;
  }

  /// Returns nothing if the estimate cannot be under `limit`.
  [[nodiscard]] CutOption best_cut(const NodeModel& model, const Node& node, int axis,
                                   float limit) const {
    if (node.block.log[axis] == 0) return {};
    Block half = node.block;
    --half.log[axis];
    const int first = estimate_.node(half);
    half.corner[axis] += half.side(axis);
    const int second = estimate_.node(half);
    BitCounter flags{job_.prices};
    model.code_axis(flags, node.block, axis);
    const float inside = estimate_.cost(first) + estimate_.cost(second);
    if (inside + flags.bits >= limit) return {};

    const auto area = static_cast<float>(1 << node.block.area_log());
    const auto step = static_cast<float>(model.step());
    const int prediction = model.predict(axis);
    const float wanted = (estimate_.sum(second) - estimate_.sum(first)) * (1 << kMeanShift) / area;
    const float steps = (wanted - static_cast<float>(prediction)) / (prediction < 0 ? -step : step);
    const float step_cost = area * step * step / (job_.tradeoff.lambda * (1 << 2 * kMeanShift));

    const int lower = std::min(static_cast<int>(std::abs(steps)), NodeModel::kMaxIndex - 1);
    CutOption option;
    int chosen = 0;
    for (const int size : {lower, lower + 1}) {
      const int index = steps < 0 ? -size : size;
      const float miss = steps - static_cast<float>(index);
      const float error = miss * miss * step_cost;
      if (error >= option.cost) break;
      BitCounter counter = flags;
      model.code_index(counter, axis, index);
      if (error + counter.bits < option.cost) {
        option.cost = error + counter.bits;
        option.error = error;
        chosen = index;
      }
    }
    option.cut = model.cut(axis, prediction, chosen);
    option.estimate = option.cost + inside;
    option.second_estimate = estimate_.cost(second);
    return option;
  }

  [[nodiscard]] const Candidate* candidate_at(int node) const {
    const std::size_t place = places_[node];
    return place < candidates_.size() && candidates_[place].node == node ? &candidates_[place]
                                                                         : nullptr;
  }

  [[nodiscard]] float collage_error(const Candidate& map) const {
    return std::max(estimate_.error(map.node) - map.gain / job_.tradeoff.lambda, 0.0F);
  }

  void add_leaf(const Node& node, const Mapping& mapping) {
    marks_.push_back(mark_of(node, mapping.source != Source::kFlat));
    borders_.add(node.block, marks_.back());
    leaves_.push_back(leaf_of(node.block.moved(origin_), node.mean, mapping));
  }

  struct Position {
    std::ptrdiff_t symbol;
    std::ptrdiff_t leaf;
  };

  [[nodiscard]] Position position() const {
    return {std::ssize(recorder_.symbols), std::ssize(leaves_)};
  }

  void erase(const Position& from, const Position& to) {
    auto& symbols = recorder_.symbols;
    symbols.erase(symbols.begin() + from.symbol, symbols.begin() + to.symbol);
    leaves_.erase(leaves_.begin() + from.leaf, leaves_.begin() + to.leaf);
    marks_.erase(marks_.begin() + from.leaf, marks_.begin() + to.leaf);
  }

  void redraw_borders(const Position& from) {
    for (auto leaf = static_cast<std::size_t>(from.leaf); leaf < leaves_.size(); ++leaf)
      borders_.add(leaves_[leaf].block().moved({-origin_[kY], -origin_[kX]}), marks_[leaf]);
  }

  const PlaneJob& job_;
  decltype(&baseline::run_network) network_ = PYFIC_DISPATCH(run_network);
  Estimate estimate_;
  Borders borders_;
  Pair origin_{};
  std::span<const Candidate> candidates_;
  /// Where each node's candidate is. Entries of nodes that have none are stale.
  std::array<std::uint16_t, Estimate::kMaxNodes> places_{};
  SymbolRecorder recorder_;
  std::vector<Leaf> leaves_;
  std::vector<Mark> marks_;
};

std::vector<int> root_means(const Plane& plane, const RootGrid& grid) {
  std::vector<int> means(grid.count());
  for (int index = 0; index < grid.count(); ++index) {
    const Block root = grid[index];
    std::int64_t sum = 0;
    for (int y = 0; y < root.side(kY); ++y) {
      const Sample* row = plane.row(root.corner[kY] + y) + root.corner[kX];
      sum += std::accumulate(row, row + root.side(kX), 0);
    }
    means[index] = static_cast<int>(sum << kMeanShift >> root.area_log());
  }
  return means;
}

}  // namespace

Plan plan_plane(const Plane& plane, bool is_chroma, const Tradeoff& tradeoff,
                const Candidates& candidates, const Doubt& doubt, const Execution& execution) {
  static const Prices kPrices = prices_of(initial_contexts());
  const RootGrid grid({plane.height(), plane.width()});
  const PlaneJob job{
      plane, {grid.size(), Steps(tradeoff.step_index), is_chroma}, tradeoff, doubt, kPrices};
  SymbolRecorder recorder;
  const auto means = code_root_means(recorder, grid, job.rules.steps, root_means(plane, grid));
  RootBorders between(grid, means);

  Plan plan{std::move(recorder.symbols), std::vector<RootPlan>(grid.count())};
  std::vector<float> errors(grid.count());
  std::vector<std::unique_ptr<RootPlanner>> planners(worker_count(grid.count(), execution));
  for_each_in_wavefront(grid.rows(), grid.columns(), execution, [&](int index, int worker) {
    if (!planners[worker]) planners[worker] = std::make_unique<RootPlanner>(job);
    errors[index] =
        planners[worker]->plan(grid[index], index, candidates[index], between, plan.roots[index]);
  });
  plan.error = std::accumulate(errors.begin(), errors.end(), 0.0) * tradeoff.lambda;
  return plan;
}

}  // namespace pyfic::codec
