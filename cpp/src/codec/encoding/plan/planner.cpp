#include "codec/encoding/plan/planner.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <memory>
#include <numeric>

#include "base/wavefront.hpp"
#include "codec/encoding/plan/estimate.hpp"

namespace pyfic::codec {
namespace {

constexpr float kNever = std::numeric_limits<float>::infinity();
/// The filter would have won part of what a cut gains, and each node takes time to decode.
constexpr float kCutSurcharge = 0.5F;

struct PlaneJob {
  const Plane& plane;
  TreeRules rules;
  Tradeoff tradeoff;
  CutScales scales;
  Doubt doubt;
  const Prices& prices;
};

/// What a subtree really costs, its squared error without weights, and how its top is cut.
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

/// The index that a cut would have if it could be fractional.
struct Wish {
  int prediction;
  float steps;
  const CutScale& scale;

  [[nodiscard]] float cost_of(int index) const { return missed(index) * scale.step_cost; }
  [[nodiscard]] float error_of(int index) const { return missed(index) * scale.step_error; }
  [[nodiscard]] float missed(int index) const {
    const float miss = steps - static_cast<float>(index);
    return miss * miss;
  }
};

bool is_small(const Node& node) { return node.block.area_log() <= kMostSmallAreaLog; }

class RootPlanner {
 public:
  explicit RootPlanner(const PlaneJob& job) : job_(job), shades_(job.rules.shades, {}) {}

  /// Returns the squared error over lambda.
  float plan(const Block& root, int index, std::span<const Candidate> candidates,
             RootBorders& between, RootPlan& result) {
    origin_ = root.corner;
    shades_ = RootShades(job_.rules.shades, root);
    candidates_ = candidates;
    for (std::size_t place = 0; place < candidates.size(); ++place)
      places_[candidates[place].node] = static_cast<std::uint16_t>(place);
    estimate_.run(job_.plane, root, job_.tradeoff, job_.scales, candidates);
    recorder_.symbols.clear();
    leaves_.clear();
    marks_.clear();
    const Node top = between.enter(index, borders_);
    const Outcome outcome =
        job_.doubt.checks ? plan_node(top, job_.doubt.depth, kNever) : follow(top);
    between.leave(index, borders_);
    result = {recorder_.symbols, leaves_, {}, {}};
    for (const Candidate& candidate : candidates)
      if (estimate_.error(candidate) < estimate_.cost(candidate.node))
        result.contenders.push_back(candidate);
    for (const Leaf& leaf : leaves_) {
      if (leaf.mapping.source == Source::kFlat) continue;
      const int node = estimate_.node(leaf.block().moved({-origin_[kY], -origin_[kX]}));
      const Candidate& chosen = *candidate_at(node);
      result.maps.push_back({chosen, leaf.block(), estimate_.plain_error(chosen)});
    }
    return outcome.error;
  }

 private:
  /// Takes the dynamic program's choices, and the nearest indices.
  Outcome follow(const Node& node) {
    if (node.block.area_log() == 0) {
      add_leaf(node, {});
      return {};
    }
    return is_small(node) ? follow_with<SmallVerdict>(node) : follow_with<Verdict>(node);
  }

  template <class AnyVerdict>
  Outcome follow_with(const Node& node) {
    const NodeModel<AnyVerdict> model(node, borders_, steps_of(node), judge_);
    const int index = estimate_.node(node.block);
    const int axis = estimate_.choice(index);
    if (axis == kMappedChoice) {
      const Candidate& map = *candidate_at(index);
      take_leaf(model, node, map.mapping);
      return {0, estimate_.plain_error(map)};
    }
    if (axis == kFlatChoice) {
      take_leaf(model, node, {});
      return {0, estimate_.plain_error(index)};
    }
    const Wish wish = wish_of(model, node, axis, halves_of(node.block, axis));
    const auto nearest = static_cast<int>(wish.steps + std::copysign(0.5F, wish.steps));
    const Cut cut = model.cut(axis, wish.prediction, std::clamp(nearest, -kMaxIndex, kMaxIndex));
    model.code_axis(recorder_, node.block, axis);
    model.code_index(recorder_, axis, cut.index);
    std::array halves{node, node};
    Node::split(cut, halves[0], halves[1]);
    const Outcome first = follow(halves[0]);
    halves[1].path += Node::path_after(first.axis);
    const Outcome second = follow(halves[1]);
    return {0, wish.error_of(cut.index) + first.error + second.error, axis};
  }

  /// May give up, with an infinite cost, once it cannot expect to stay under `bound`.
  Outcome plan_node(const Node& node, int depth, float bound) {
    if (node.block.area_log() == 0) {
      add_leaf(node, {});
      return {0};
    }
    return is_small(node) ? plan_with<SmallVerdict>(node, depth, bound)
                          : plan_with<Verdict>(node, depth, bound);
  }

  template <class AnyVerdict>
  Outcome plan_with(const Node& node, int depth, float bound) {
    const NodeModel<AnyVerdict> model(node, borders_, steps_of(node), judge_);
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
    take_leaf(model, node, leaf.mapping);
    return leaf.outcome;
  }

  template <class Model>
  void take_leaf(const Model& model, const Node& node, const Mapping& mapping) {
    model.code_axis(recorder_, node.block, kNoCut);
    if (!Model::kIsSmall && node.block.may_be_mapped()) {
      const Block placed = node.block.moved(origin_);
      if (model.code_source(recorder_, job_.rules, placed, mapping.source) != Source::kFlat)
        code_map(recorder_, job_.rules, placed, mapping);
    }
    add_leaf(node, mapping);
  }

  template <class Model>
  Outcome take_cut(const Model& model, const Node& node, const CutOption& option, int depth,
                   float bound) {
    const Cut& cut = option.cut;
    model.code_axis(recorder_, node.block, cut.axis);
    model.code_index(recorder_, cut.axis, cut.index);
    // The second half may well beat its estimate, by about the square root.
    const float hoped = option.second_estimate - std::sqrt(option.second_estimate);
    std::array halves{node, node};
    Node::split(cut, halves[0], halves[1]);
    const Outcome first = plan_node(halves[0], depth, bound - option.cost - hoped);
    if (option.cost + first.cost + hoped > bound) return {};
    halves[1].path += Node::path_after(first.axis);
    const Outcome second = plan_node(halves[1], depth, bound - option.cost - first.cost);
    return {option.cost + first.cost + second.cost, option.error + first.error + second.error,
            cut.axis};
  }

  template <class Model>
  [[nodiscard]] LeafOption best_leaf(const Model& model, const Node& node, int index) const {
    BitCounter flat{job_.prices};
    model.code_axis(flat, node.block, kNoCut);
    const float error = estimate_.error(index);
    const float plain = estimate_.plain_error(index);
    if (Model::kIsSmall || !node.block.may_be_mapped()) return {{error + flat.bits, plain}, {}};

    BitCounter mapped = flat;
    const Block placed = node.block.moved(origin_);
    model.code_source(flat, job_.rules, placed, Source::kFlat);
    const LeafOption flat_leaf{{error + flat.bits, plain}, {}};
    const Candidate* found = candidate_at(index);
    if (found == nullptr) return flat_leaf;

    const Mapping& mapping = found->mapping;
    model.code_source(mapped, job_.rules, placed, mapping.source);
    code_domain(mapped, job_.rules, placed, mapping);
    const float left = estimate_.error(*found);
    const float cost = left + mapped.bits + scale_bits(mapping.source, mapping.scale);
    return cost < flat_leaf.outcome.cost
               ? LeafOption{{cost, estimate_.plain_error(*found)}, mapping}
               : flat_leaf;
  }

  /// Returns nothing if the estimate cannot be under `limit`.
  template <class Model>
  [[nodiscard]] CutOption best_cut(const Model& model, const Node& node, int axis,
                                   float limit) const {
    if (node.block.log[axis] == 0) return {};
    const auto [first, second] = halves_of(node.block, axis);
    BitCounter flags{job_.prices};
    flags.bits = kCutSurcharge;
    model.code_axis(flags, node.block, axis);
    const float inside = estimate_.cost(first) + estimate_.cost(second);
    if (inside + flags.bits >= limit) return {};

    const Wish wish = wish_of(model, node, axis, {first, second});
    const int lower = std::min(static_cast<int>(std::abs(wish.steps)), kMaxIndex - 1);
    const int sign = std::bit_cast<int>(wish.steps) >> 31 | 1;
    CutOption option;
    int chosen = 0;
    for (const int size : {lower, lower + 1}) {
      const int index = size * sign;
      const float error = wish.cost_of(index);
      if (error >= option.cost) break;
      BitCounter counter = flags;
      model.code_index(counter, axis, index);
      if (error + counter.bits < option.cost) {
        option.cost = error + counter.bits;
        chosen = index;
      }
    }
    option.error = wish.error_of(chosen);
    option.cut = model.cut(axis, wish.prediction, chosen);
    option.estimate = option.cost + inside;
    option.second_estimate = estimate_.cost(second);
    return option;
  }

  [[nodiscard]] Pair halves_of(Block block, int axis) const {
    --block.log[axis];
    const int first = estimate_.node(block);
    block.corner[axis] += block.side(axis);
    return {first, estimate_.node(block)};
  }

  template <class Model>
  [[nodiscard]] Wish wish_of(const Model& model, const Node& node, int axis,
                             const Pair& halves) const {
    const CutScale& scale = job_.scales.of(shades_.of(node.block), node.block.log, axis);
    const int prediction = model.predict(axis);
    const float steps =
        (estimate_.sum(halves[1]) - estimate_.sum(halves[0])) * scale.steps_per_sum -
        static_cast<float>(prediction) * scale.steps_per_mean;
    return {prediction, steps * static_cast<float>(prediction >> 31 | 1), scale};
  }

  [[nodiscard]] const Candidate* candidate_at(int node) const {
    const std::size_t place = places_[node];
    return place < candidates_.size() && candidates_[place].node == node ? &candidates_[place]
                                                                         : nullptr;
  }

  [[nodiscard]] const NodeSteps* steps_of(const Node& node) const {
    return job_.rules.steps.of_shade(shades_.of(node.block));
  }

  void add_leaf(const Node& node, const Mapping& mapping) {
    const Mark mark = mark_of(node, mapping.source != Source::kFlat);
    borders_.add(node.block, mark);
    marks_.push_back(mark);
    leaves_.emplace_back(node.block.moved(origin_), node.mean, mapping);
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
  Judge judge_ = PYFIC_DISPATCH(judge);
  RootShades shades_;
  Estimate estimate_;
  Borders borders_;
  Pair origin_{};
  std::span<const Candidate> candidates_;
  /// Where each node's candidate is. Entries of nodes that have none are stale.
  std::array<std::uint16_t, NodeIndex::kMaxNodes> places_{};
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

std::vector<Leaf> Plan::leaves() const {
  std::size_t count = 0;
  for (const RootPlan& root : roots) count += root.leaves.size();
  std::vector<Leaf> all;
  all.reserve(count);
  for (const RootPlan& root : roots) all.insert(all.end(), root.leaves.begin(), root.leaves.end());
  return all;
}

Plan plan_plane(const Plane& plane, bool is_chroma, const Tradeoff& tradeoff,
                const Candidates& candidates, const Doubt& doubt, const Execution& execution) {
  static const Prices kPrices = prices_of(initial_contexts());
  const RootGrid grid({plane.height(), plane.width()});
  const PlaneJob job{
      plane,    {grid.size(), {tradeoff.step_index, tradeoff.profile}, *tradeoff.shades, is_chroma},
      tradeoff, CutScales(tradeoff),
      doubt,    kPrices};
  SymbolRecorder recorder;
  const auto means = code_root_means(recorder, grid, job.rules, root_means(plane, grid));
  RootBorders between(grid, means, is_chroma);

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
