#include "codec/encoding/plane_encoder.hpp"

#include "base/parallel.hpp"

namespace pyfic::codec {
namespace {

/// Whether the domains added no more than a fifth of an attractor's error to what they promised.
/// Photographs stay well under that.
bool kept_promises(const Plan& plan, const Plane& target, const Rendering& rendering) {
  double excess = 0;
  for (const RootPlan& root : plan.roots) {
    for (const ChosenMap& map : root.maps)
      excess += squared_error(target, rendering.attractor, map.leaf.box()) - map.error;
  }
  const double rounding = 0.25 * target.height() * target.width();
  return excess <= rendering.error / 5 + rounding;
}

/// Drops the domains, but for those that a plan used and that did about as well as they promised.
void drop_domains(MapCandidates& candidates, const Plan& plan, const Plane& target,
                  const Plane* attractor, float lambda) {
  for (std::size_t root = 0; root < candidates.size(); ++root) {
    auto& kept = candidates[root];
    std::erase_if(kept,
                  [](const MapCandidate& map) { return map.mapping.source != Source::kLuma; });
    for (const auto& [candidate, leaf, promised] : plan.roots[root].maps) {
      if (attractor != nullptr &&
          squared_error(target, *attractor, leaf.box()) < 1.25F * promised + 3 * lambda)
        kept.push_back(candidate);
    }
    std::ranges::sort(kept, {}, &MapCandidate::node);
  }
}

}  // namespace

CodedPlane PlaneEncoder::encode(const PlaneInput& input, const Effort& effort,
                                const Execution& execution) {
  compensation_ = {};
  Draft draft;
  for (int round = 0; round < effort.drafts; ++round)
    draft = redraft(input, draft, effort, nth_stage(execution, round, effort.drafts + 1));
  const Execution last = nth_stage(execution, effort.drafts, effort.drafts + 1);
  const Plane& target = draft.target_of(input);
  Plan plan = search_and_plan(input, draft, effort.trials, last.stage(0, 0.95));
  Rendering rendering = render_checked(input, target, effort, plan, last.stage(0.95, 0.95));
  for (std::size_t root = 0; root < candidates_.size(); ++root)
    candidates_[root] = std::move(plan.roots[root].contenders);

  rendering.choose_filter(input.plane, effort.filter_budget, last.stage(0.95, 1));
  Plane decoded = input.wants_decoded ? rendering.restored() : Plane();
  code_ = std::move(rendering.code);
  code_.leaves = std::vector<Leaf>();
  return finish(plan, input.tradeoff, std::move(decoded));
}

Plan PlaneEncoder::search_and_plan(const PlaneInput& input, const Draft& draft,
                                   const Trials& trials, const Execution& execution) {
  const Plane& target = draft.target_of(input);
  candidates_ = search_plane({target, draft.attractor_of(input), input.luma}, input.tradeoff,
                             execution.stage(0, 0.1));
  return plan_plane(target, input.luma, input.tradeoff, candidates_, trials,
                    execution.stage(0.1, 1));
}

auto PlaneEncoder::redraft(const PlaneInput& input, const Draft& draft, const Effort& effort,
                           const Execution& execution) -> Draft {
  const Plan plan = search_and_plan(input, draft, effort.draft_trials, execution.stage(0, 0.9));
  Rendering rendering(plan, draft.target_of(input), input.luma, input.tradeoff, effort.max_passes);
  Plane attractor = rendering.attractor.copy();
  rendering.choose_filter(input.plane, effort.filter_budget / 8, execution.stage(0.9, 1));
  compensation_ = Compensation(attractor, rendering.restored(), Steps(input.tradeoff.step_index));
  return {std::move(attractor), compensation_.target(input.plane)};
}

Rendering PlaneEncoder::render_checked(const PlaneInput& input, const Plane& target,
                                       const Effort& effort, Plan& plan,
                                       const Execution& execution) {
  const Tradeoff& tradeoff = input.tradeoff;
  for (int retreats = 0;; ++retreats) {
    Rendering rendering(plan, target, input.luma, tradeoff,
                        retreats == 0 ? effort.max_passes : kMaxPasses);
    // Maps are chosen by their collage error, which does not bound the attractor's. Where the two
    // part, go back: first to the maps that kept their word, then to none.
    if (kept_promises(plan, target, rendering)) return rendering;
    drop_domains(candidates_, plan, target, retreats == 0 ? &rendering.attractor : nullptr,
                 tradeoff.lambda);
    plan = plan_plane(target, input.luma, tradeoff, candidates_, effort.trials, execution);
  }
}

CodedPlane PlaneEncoder::encode_again(const PlaneInput& input, const Effort& effort,
                                      const Execution& execution) {
  const Plane compensated = compensation_.empty() ? Plane() : compensation_.target(input.plane);
  Plan plan = plan_plane(compensated.empty() ? input.plane : compensated, input.luma,
                         input.tradeoff, candidates_, effort.trials, execution);
  const auto has_maps = [](const RootPlan& root) {
    return std::ranges::any_of(
        root.leaves, [](const Leaf& leaf) { return leaf.mapping.source != Source::kFlat; });
  };
  if (code_.passes == 0 && std::ranges::any_of(plan.roots, has_maps)) code_.passes = 3;
  Plane decoded;
  if (input.wants_decoded) {
    PlaneCode code = code_of(plan, input.plane, input.tradeoff);
    code.smooths_cells = code_.smooths_cells;
    code.filter = code_.filter;
    decoded =
        restore_plane(attractor_of(code, input.luma, code_.passes), code, *input.tradeoff.shades);
  }
  return finish(plan, input.tradeoff, std::move(decoded));
}

CodedPlane PlaneEncoder::finish(Plan& plan, const Tradeoff& tradeoff, Plane decoded) {
  SymbolRecorder head;
  head.uniform(Steps::kIndexCount, tradeoff.step_index);
  code_profile(head, tradeoff.profile);
  SymbolRecorder tail;
  code_finish(tail, code_);
  CodedPlane coded{{std::move(head.symbols), std::move(plan.means)}, std::move(decoded)};
  for (RootPlan& root : plan.roots) coded.symbols.push_back(std::move(root.symbols));
  coded.symbols.push_back(std::move(tail.symbols));
  return coded;
}

}  // namespace pyfic::codec
