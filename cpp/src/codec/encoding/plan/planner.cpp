#include "codec/encoding/plan/planner.hpp"

#include "base/parallel.hpp"
#include "codec/encoding/plan/choose_terms.hpp"
#include "codec/encoding/plan/estimate.hpp"

namespace pyfic::codec {
namespace {

constexpr float kNever = std::numeric_limits<float>::infinity();
/// The filter would have won part of what a cut gains, and each node takes time to decode.
constexpr float kCutSurcharge = 0.75F;
/// Terms are tried at any effort if their estimate is within this many bits of the best.
constexpr float kTermsLeeway = 3;

struct PlaneJob {
  const Plane& plane;
  const Plane* luma;
  TreeRules rules;
  Tradeoff tradeoff;
  CutScales scales;
  Trials trials;
  const Prices& prices;
};

/// What a subtree really costs, and how its top is cut.
struct Outcome {
  float cost = kNever;
  int axis = kNoCut;
};

struct LeafOption {
  float cost;
  Mapping mapping;
};

struct CutOption {
  Cut cut{};
  /// The cut's own symbols and quantization error.
  float cost = kNever;
  /// With the dynamic program's costs for both halves, and for the second alone.
  float estimate = kNever;
  float second_estimate = 0;
};

/// The index that a cut would have if it could be fractional.
struct IdealIndex {
  int prediction;
  float steps;
  float step_cost;

  [[nodiscard]] float cost_of(int index) const {
    const float miss = steps - static_cast<float>(index);
    return miss * miss * step_cost;
  }
};

bool is_small(const Node& node) { return node.block.area_log() <= kMostSmallAreaLog; }

class RootPlanner {
 public:
  explicit RootPlanner(const PlaneJob& job)
      : job_(job), shades_(job.rules.shades, {}), chooser_(job.scales, job.prices) {}

  void plan(const Block& root, int index, std::span<const MapCandidate> candidates,
            RootBorders& between, RootPlan& result) {
    origin_ = root.corner;
    shades_ = RootShades(job_.rules.shades, root);
    candidates_ = candidates;
    for (std::size_t place = 0; place < candidates.size(); ++place)
      places_[candidates[place].node] = static_cast<std::uint16_t>(place);
    emphasis_ = job_.tradeoff.emphasis(index);
    chooser_.emphasize(emphasis_);
    estimate_.run(job_.plane, root, job_.tradeoff, job_.scales, emphasis_, candidates);
    recorder_.symbols.clear();
    leaves_.clear();
    marks_.clear();
    details_.clear();
    const Node top = between.enter(index, borders_);
    if (job_.trials.checks) {
      plan_node(top, job_.trials.depth, kNever);
    } else {
      follow(top);
    }
    between.leave(index, borders_);
    result = {recorder_.symbols, leaves_, details_, {}, {}};
    for (const MapCandidate& candidate : candidates) {
      if (estimate_.error(candidate) < estimate_.cost(candidate.node) ||
          (candidate.mapping.source == Source::kLuma && terms_are_near(candidate.node)))
        result.contenders.push_back(candidate);
    }
    for (const Leaf& leaf : leaves_) {
      if (leaf.mapping.source != Source::kCentre) continue;
      const int node = estimate_.node(leaf.block().moved({-origin_[kY], -origin_[kX]}));
      const MapCandidate& chosen = *candidate_at(node);
      const auto area = static_cast<float>(1 << leaf.block().area_log());
      const float miss = estimate_.sum(node) / area - static_cast<float>(leaf.mean);
      result.maps.push_back(
          {chosen, leaf.block(),
           estimate_.plain_error(chosen) * estimate_.lambda() + area * miss * miss});
    }
  }

 private:
  /// Takes the dynamic program's choices, and the nearest indices. Returns the axis of the cut.
  int follow(const Node& node) {
    if (node.block.area_log() == 0) {
      add_leaf(node, {});
      return kNoCut;
    }
    return is_small(node) ? follow_with<SmallInference>(node) : follow_with<Inference>(node);
  }

  template <class AnyInference>
  int follow_with(const Node& node) {
    const NodeModel<AnyInference> model(node, borders_, steps_of(node), job_.rules, infer_);
    const int index = estimate_.node(node.block);
    const int axis = estimate_.choice(index);
    if (axis >= kFlatChoice) {
      LeafOption leaf{kNever, axis == kMappedChoice ? candidate_at(index)->mapping : Mapping{}};
      if (axis == kTermsChoice) try_terms(model, node, index, leaf);
      take_leaf(model, node, leaf.mapping);
      return kNoCut;
    }
    const IdealIndex ideal = ideal_index(model, node, axis, halves_of(node.block, axis));
    const auto nearest = static_cast<int>(ideal.steps + std::copysign(0.5F, ideal.steps));
    const Cut cut = model.cut(axis, ideal.prediction, std::clamp(nearest, -kMaxIndex, kMaxIndex));
    model.code_axis(recorder_, node.block, axis);
    model.code_index(recorder_, axis, cut.index);
    std::array halves{node, node};
    Node::split(cut, halves[0], halves[1]);
    halves[1].path += Node::path_after(follow(halves[0]));
    follow(halves[1]);
    return axis;
  }

  /// May give up, with an infinite cost, once it cannot expect to stay under `bound`.
  Outcome plan_node(const Node& node, int depth, float bound) {
    if (node.block.area_log() == 0) {
      add_leaf(node, {});
      return {0};
    }
    return is_small(node) ? plan_with<SmallInference>(node, depth, bound)
                          : plan_with<Inference>(node, depth, bound);
  }

  template <class AnyInference>
  Outcome plan_with(const Node& node, int depth, float bound) {
    const NodeModel<AnyInference> model(node, borders_, steps_of(node), job_.rules, infer_);
    const int index = estimate_.node(node.block);
    LeafOption leaf = best_leaf(model, node, index);
    const float margin = depth > 0 ? job_.trials.cut_margin * std::sqrt(estimate_.cost(index)) : 0;
    if (node.block.may_be_mapped() && terms_are_near(index)) try_terms(model, node, index, leaf);
    CutOption best = best_cut(model, node, kY, leaf.cost + margin);
    CutOption other = best_cut(model, node, kX, std::min(leaf.cost, best.estimate) + margin);
    if (other.estimate < best.estimate) std::swap(best, other);
    const float limit = std::min(leaf.cost, best.estimate) + margin;

    if (best.estimate <= limit) {
      const Position start = position();
      const bool prefers_leaf = leaf.cost < best.estimate;
      Outcome outcome = take_cut(model, node, best, prefers_leaf ? depth - 1 : depth,
                                 depth > 0 ? std::min(bound, leaf.cost) : bound);
      if (other.estimate < limit) {
        const Position middle = position();
        const Outcome rival =
            take_cut(model, node, other, depth - 1, std::min({bound, leaf.cost, outcome.cost}));
        if (rival.cost < outcome.cost) {
          erase(start, middle);
          outcome = rival;
        } else {
          erase(middle, position());
          redraw_borders(start);
        }
      }
      if (outcome.cost < leaf.cost) return outcome;
      erase(start, position());
    }
    take_leaf(model, node, leaf.mapping);
    return {leaf.cost};
  }

  /// All of a leaf's symbols but its terms.
  template <class Coder, class Model>
  void code_leaf(Coder& coder, const Model& model, const Node& node, const Mapping& mapping) const {
    model.code_axis(coder, node.block, kNoCut);
    if (Model::kIsSmall || !node.block.may_be_mapped()) return;
    const Block placed = node.block.moved(origin_);
    if (model.code_source(coder, job_.rules, placed, mapping.source) != Source::kFlat) {
      if constexpr (std::is_same_v<Coder, BitCounter>) {
        coder.bits += scale_bits(mapping.source, mapping.scale);
      } else {
        code_scale(coder, mapping.source, mapping.scale);
      }
    }
    model.code_has_terms(coder, job_.rules, mapping);
  }

  template <class Model>
  void take_leaf(const Model& model, const Node& node, const Mapping& mapping) {
    code_leaf(recorder_, model, node, mapping);
    if (Model::kIsSmall || !mapping.has_terms) {
      add_leaf(node, mapping);
      return;
    }
    term_model_.start(node, borders_, job_.rules.steps, shades_.of(node.block),
                      model.terms_guess());
    code_terms(recorder_, term_model_, terms_[node.block.area_log()]);
    marks_.push_back(term_model_.finish(node, borders_, details_));
    leaves_.emplace_back(node.block.moved(origin_), node.mean, mapping);
  }

  [[nodiscard]] bool terms_are_near(int node) const {
    const float least = estimate_.cost(node);
    return estimate_.terms_cost(node) <
           least + job_.trials.terms_margin * std::sqrt(least) + kTermsLeeway;
  }

  /// Improves on `best` with terms over the leaf's mean, or over its copy of the luma.
  template <class Model>
  void try_terms(const Model& model, const Node& node, int index, LeafOption& best) {
    if (Model::kIsSmall) return;
    const Block leaf = node.block.moved(origin_);
    term_model_.start(node, borders_, job_.rules.steps, shades_.of(node.block),
                      model.terms_guess());
    const int plain_step = job_.rules.steps.of_shade(kPlainShade)[shape_of(leaf.log)].of_terms;
    const float gain = static_cast<float>(plain_step) / static_cast<float>(term_model_.step());
    const auto try_over = [&](Mapping mapping) {
      const float scale = static_cast<float>(mapping.scale) / 16;
      for (int y = 0; y < leaf.side(kY); ++y) {
        float* wanted = chooser_.pixels().rows[y];
        std::copy_n(job_.plane.row(leaf.corner[kY] + y) + leaf.corner[kX], leaf.side(kX), wanted);
        if (mapping.source != Source::kLuma) continue;
        const Sample* luma = job_.luma->row(leaf.corner[kY] + y) + leaf.corner[kX];
        for (int x = 0; x < leaf.side(kX); ++x) wanted[x] -= scale * static_cast<float>(luma[x]);
      }
      mapping.has_terms = true;
      BitCounter flags{job_.prices};
      code_leaf(flags, model, node, mapping);
      const float cost = flags.bits + chooser_.choose(term_model_, leaf.log, gain, spare_);
      if (cost >= best.cost) return;
      best = {cost, mapping};
      terms_[leaf.area_log()] = spare_;
    };
    try_over({});
    const MapCandidate* map = candidate_at(index);
    if (map != nullptr && map->mapping.source == Source::kLuma &&
        job_.tradeoff.tools.terms_over_luma)
      try_over(map->mapping);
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
    return {option.cost + first.cost + second.cost, cut.axis};
  }

  template <class Model>
  [[nodiscard]] LeafOption best_leaf(const Model& model, const Node& node, int index) const {
    const auto option = [&](const Mapping& mapping, float error) {
      BitCounter counter{job_.prices};
      code_leaf(counter, model, node, mapping);
      return LeafOption{error + counter.bits, mapping};
    };
    const LeafOption flat = option({}, estimate_.error(index));
    const MapCandidate* map = Model::kIsSmall ? nullptr : candidate_at(index);
    if (map == nullptr) return flat;
    const LeafOption mapped = option(map->mapping, estimate_.error(*map));
    return mapped.cost < flat.cost ? mapped : flat;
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

    const IdealIndex ideal = ideal_index(model, node, axis, {first, second});
    const int lower = std::min(static_cast<int>(std::abs(ideal.steps)), kMaxIndex - 1);
    const int sign = std::bit_cast<int>(ideal.steps) >> 31 | 1;
    CutOption option;
    int chosen = 0;
    for (const int size : {lower, lower + 1}) {
      const int index = size * sign;
      const float error = ideal.cost_of(index);
      if (error >= option.cost) break;
      BitCounter counter = flags;
      model.code_index(counter, axis, index);
      if (error + counter.bits < option.cost) {
        option.cost = error + counter.bits;
        chosen = index;
      }
    }
    option.cut = model.cut(axis, ideal.prediction, chosen);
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
  [[nodiscard]] IdealIndex ideal_index(const Model& model, const Node& node, int axis,
                                       const Pair& halves) const {
    const CutScale& scale = job_.scales.of(shades_.of(node.block), node.block.log, axis);
    const int prediction = model.predict(axis);
    const float steps =
        (estimate_.sum(halves[1]) - estimate_.sum(halves[0])) * scale.steps_per_sum -
        static_cast<float>(prediction) * scale.steps_per_mean;
    return {prediction, steps * static_cast<float>(prediction >> 31 | 1),
            emphasis_ * scale.step_cost};
  }

  [[nodiscard]] const MapCandidate* candidate_at(int node) const {
    const std::size_t place = places_[node];
    return place < candidates_.size() && candidates_[place].node == node ? &candidates_[place]
                                                                         : nullptr;
  }

  [[nodiscard]] const NodeSteps* steps_of(const Node& node) const {
    return job_.rules.steps.of_shade(shades_.of(node.block));
  }

  void add_leaf(const Node& node, const Mapping& mapping) {
    const Mark mark = mark_of(node, mapping);
    borders_.add(node.block, mark);
    marks_.push_back(mark);
    leaves_.emplace_back(node.block.moved(origin_), node.mean, mapping);
  }

  struct Position {
    std::ptrdiff_t symbol;
    std::ptrdiff_t leaf;
    std::ptrdiff_t detail;
  };

  [[nodiscard]] Position position() const {
    return {std::ssize(recorder_.symbols), std::ssize(leaves_), std::ssize(details_)};
  }

  void erase(const Position& from, const Position& to) {
    auto& symbols = recorder_.symbols;
    symbols.erase(symbols.begin() + from.symbol, symbols.begin() + to.symbol);
    leaves_.erase(leaves_.begin() + from.leaf, leaves_.begin() + to.leaf);
    marks_.erase(marks_.begin() + from.leaf, marks_.begin() + to.leaf);
    details_.erase(details_.begin() + from.detail, details_.begin() + to.detail);
  }

  void redraw_borders(const Position& from) {
    const Sample* detail = details_.data() + from.detail;
    for (auto leaf = static_cast<std::size_t>(from.leaf); leaf < leaves_.size(); ++leaf) {
      const Block block = leaves_[leaf].block().moved({-origin_[kY], -origin_[kX]});
      if (leaves_[leaf].mapping.has_terms) {
        add_detailed(borders_, block, marks_[leaf],
                     std::exchange(detail, detail + block.detail_size()));
      } else {
        borders_.add(block, marks_[leaf]);
      }
    }
  }

  const PlaneJob& job_;
  InferKernel infer_ = PYFIC_DISPATCH(infer);
  RootShades shades_;
  Estimate estimate_;
  Borders borders_;
  Pair origin_{};
  float emphasis_ = 1;
  std::span<const MapCandidate> candidates_;
  /// Where each node's candidate is. Entries of nodes that have none are stale.
  std::array<std::uint16_t, NodeIndex::kMaxNodes> places_{};
  SymbolRecorder recorder_;
  std::vector<Leaf> leaves_;
  std::vector<Mark> marks_;
  std::vector<Sample> details_;
  TermModel term_model_;
  TermChooser chooser_;
  /// Those of each node on the path from the root, by the log of its area.
  std::array<Terms, 2 * kMaxLog + 1> terms_;
  Terms spare_;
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

Plan plan_plane(const Plane& plane, const Plane* luma, const Tradeoff& tradeoff,
                const MapCandidates& candidates, const Trials& trials, const Execution& execution) {
  static const Prices kPrices = prices_of(initial_contexts());
  const bool is_chroma = luma != nullptr;
  const RootGrid grid({plane.height(), plane.width()});
  const PlaneJob job{
      plane,
      luma,
      {grid.size(), {tradeoff.step_index, tradeoff.profile}, *tradeoff.shades, is_chroma, true},
      tradeoff,
      CutScales(tradeoff),
      trials,
      kPrices};
  SymbolRecorder recorder;
  const auto means = code_root_means(recorder, grid, job.rules, root_means(plane, grid));
  RootBorders between(grid, means, is_chroma);

  Plan plan{std::move(recorder.symbols), std::vector<RootPlan>(grid.count())};
  std::vector<std::unique_ptr<RootPlanner>> planners(worker_count(grid.count(), execution));
  for_each_in_wavefront(grid.rows(), grid.columns(), execution, [&](int index, int worker) {
    if (!planners[worker]) planners[worker] = std::make_unique<RootPlanner>(job);
    planners[worker]->plan(grid[index], index, candidates[index], between, plan.roots[index]);
  });
  return plan;
}

}  // namespace pyfic::codec
