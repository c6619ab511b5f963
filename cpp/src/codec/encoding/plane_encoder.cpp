#include "codec/encoding/plane_encoder.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "base/parallel.hpp"

namespace pyfic::codec {
namespace {

/// How much more error than its collage an attractor may have. Photographs stay well under this.
constexpr float kToleratedExcess = 1.25F;

/// Keeps only the maps that a plan used and that did about as well as they promised.
Candidates faithful_maps(const Plan& plan, const Plane& target, const Plane& attractor,
                         float lambda) {
  constexpr float kToleratedBits = 4;
  Candidates kept(plan.roots.size());
  for (std::size_t root = 0; root < kept.size(); ++root) {
    for (const auto& [candidate, leaf, promised] : plan.roots[root].maps) {
      if (squared_error(target, attractor, leaf.box()) <
          (kToleratedExcess * promised + kToleratedBits) * lambda)
        kept[root].push_back(candidate);
    }
    std::ranges::sort(kept[root], {}, &Candidate::node);
  }
  return kept;
}

void write_trees(const Plan& plan, const Tradeoff& tradeoff, Contexts& contexts,
                 RangeWriter& output) {
  output.code_uniform(Steps::kIndexCount, tradeoff.step_index);
  SymbolRecorder recorder;
  code_profile(recorder, tradeoff.profile);
  write_symbols(recorder.symbols, contexts, output);
  write_symbols(plan.means, contexts, output);
  for (const RootPlan& root : plan.roots) write_symbols(root.symbols, contexts, output);
}

}  // namespace

Plane PlaneEncoder::encode(const PlaneInput& input, const Effort& effort, RangeWriter& output,
                           const Execution& execution) {
  compensation_ = {};
  Draft draft;
  for (int round = 0; round < effort.drafts; ++round)
    draft = redraft(input, draft, effort, nth_stage(execution, round, effort.drafts + 1));
  const Execution last = nth_stage(execution, effort.drafts, effort.drafts + 1);
  const Plane& target = draft.target_of(input);
  Plan plan = search_and_plan(input, draft, effort.reach, effort.doubt, last.stage(0, 0.95));
  Contexts contexts;
  Rendering rendering =
      write_checked(input, target, effort, plan, contexts, output, last.stage(0.95, 0.95));
  for (std::size_t root = 0; root < candidates_.size(); ++root)
    candidates_[root] = std::move(plan.roots[root].contenders);

  rendering.fit_filters(input.plane, effort.filter_budget, last.stage(0.95, 1));
  Plane decoded = input.wants_decoded ? rendering.restored() : Plane();
  code_ = std::move(rendering.code);
  code_.leaves = std::vector<Leaf>();
  write_finish(contexts, output);
  return decoded;
}

Plan PlaneEncoder::search_and_plan(const PlaneInput& input, const Draft& draft, const Reach& reach,
                                   const Doubt& doubt, const Execution& execution) {
  const Plane& target = draft.target_of(input);
  candidates_ = search_plane({target, input.plane, draft.attractor_of(input), input.luma},
                             input.tradeoff, reach, execution.stage(0, 0.1));
  return plan_plane(target, input.is_chroma, input.tradeoff, candidates_, doubt,
                    execution.stage(0.1, 1));
}

auto PlaneEncoder::redraft(const PlaneInput& input, const Draft& draft, const Effort& effort,
                           const Execution& execution) -> Draft {
  Reach reach = effort.reach;
  reach.radius = std::min(reach.radius, draft.attractor.empty() ? 0 : 1);
  reach.pool_leaves = 0;
  Rendering rendering(
      search_and_plan(input, draft, reach, effort.draft_doubt, execution.stage(0, 0.9)),
      draft.target_of(input), input.luma, input.tradeoff, effort.max_passes);
  Plane attractor = rendering.attractor.copy();
  rendering.fit_filters(input.plane, effort.filter_budget / 8, execution.stage(0.9, 1));
  compensation_ = Compensation(attractor, rendering.restored(), Steps(input.tradeoff.step_index));
  return {std::move(attractor), compensation_.target(input.plane)};
}

Rendering PlaneEncoder::write_checked(const PlaneInput& input, const Plane& target,
                                      const Effort& effort, Plan& plan, Contexts& contexts,
                                      RangeWriter& output, const Execution& execution) {
  const Tradeoff& tradeoff = input.tradeoff;
  const RangeWriter::Place start = output.place();
  for (int retreats = 0;; ++retreats) {
    // The trees come first in the stream, so one thread can write them while another decodes them.
    std::optional<Rendering> rendering;
    parallel_for(2, {execution.threads}, [&](std::size_t task, Worker&) {
      if (task == 0) {
        rendering.emplace(plan, target, input.luma, tradeoff,
                          retreats == 0 ? effort.max_passes : kMaxPasses);
        return;
      }
      contexts = initial_contexts();
      write_trees(plan, tradeoff, contexts, output);
    });
    // Maps are chosen by their collage error, which does not bound the attractor's. Where the two
    // part, go back: first to the maps that kept their word, then to none.
    const double rounding = 0.25 * target.height() * target.width();
    if (rendering->code.passes == 0 || rendering->error <= kToleratedExcess * plan.error + rounding)
      return std::move(*rendering);
    candidates_ = retreats == 0 ? faithful_maps(plan, target, rendering->attractor, tradeoff.lambda)
                                : Candidates(candidates_.size());
    plan = plan_plane(target, input.is_chroma, tradeoff, candidates_, effort.doubt, execution);
    output.go_back(start);
  }
}

Plane PlaneEncoder::encode_again(const PlaneInput& input, const Effort& effort, RangeWriter& output,
                                 const Execution& execution) {
  const Plane compensated = compensation_.empty() ? Plane() : compensation_.target(input.plane);
  const Plan plan = plan_plane(compensated.empty() ? input.plane : compensated, input.is_chroma,
                               input.tradeoff, candidates_, effort.doubt, execution);
  const auto has_maps = [](const RootPlan& root) { return !root.maps.empty(); };
  if (code_.passes == 0 && std::ranges::any_of(plan.roots, has_maps)) code_.passes = 3;
  Contexts contexts = initial_contexts();
  write_trees(plan, input.tradeoff, contexts, output);
  write_finish(contexts, output);
  if (!input.wants_decoded) return {};
  PlaneCode code = code_;
  code.step_index = input.tradeoff.step_index;
  code.profile = input.tradeoff.profile;
  code.leaves = plan.leaves();
  return restore_plane(attractor_of(code, input.luma, code.passes), code, *input.tradeoff.shades);
}

void PlaneEncoder::write_finish(Contexts& contexts, RangeWriter& output) {
  SymbolRecorder recorder;
  code_finish(recorder, code_);
  write_symbols(recorder.symbols, contexts, output);
}

}  // namespace pyfic::codec
