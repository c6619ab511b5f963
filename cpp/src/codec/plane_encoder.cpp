#include "codec/plane_encoder.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "base/parallel.hpp"
#include "codec/rendering.hpp"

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
      const Rect area{leaf.corner[kY], leaf.corner[kX], leaf.side(kY), leaf.side(kX)};
      if (squared_error(target, attractor, area) <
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
  write_symbols(plan.means, contexts, output);
  for (const RootPlan& root : plan.roots) write_symbols(root.symbols, contexts, output);
}

}  // namespace

Plane PlaneEncoder::encode(const PlaneInput& input, const Effort& effort, RangeWriter& output,
                           const Execution& execution) {
  const Tradeoff& tradeoff = input.tradeoff;
  Plane compensated;
  const auto target = [&]() -> const Plane& {
    return compensated.empty() ? input.plane : compensated;
  };
  const auto plan_with = [&](const Doubt& doubt, const Execution& stage) {
    return plan_plane(target(), input.is_chroma, tradeoff, candidates_, doubt, stage);
  };
  const auto render = [&](const Plan& plan, int max_passes) {
    return Rendering(plan, target(), input.luma, tradeoff, max_passes);
  };
  const auto round = [&](int number, double from, double to) {
    const double rounds = effort.drafts + 1;
    return execution.stage((number + from) / rounds, (number + to) / rounds);
  };

  Plane guess;
  compensation_ = {};
  for (int draft = 0; draft < effort.drafts; ++draft) {
    Reach reach = effort.reach;
    reach.radius = std::min(reach.radius, draft == 0 ? 0 : 1);
    reach.pool_leaves = 0;
    candidates_ = search_plane({target(), draft == 0 ? input.plane : guess, input.luma},
                               tradeoff.lambda, reach, round(draft, 0, 0.1));
    Rendering rendering =
        render(plan_with(effort.draft_doubt, round(draft, 0.1, 0.9)), effort.max_passes);
    guess = rendering.attractor.copy();
    rendering.fit_filters(input.plane, effort.filter_budget / 8, round(draft, 0.9, 1));
    compensation_ = Compensation(guess, rendering.restored(), Steps(tradeoff.step_index));
    compensated = compensation_.target(input.plane);
  }
  candidates_ = search_plane({target(), guess.empty() ? input.plane : guess, input.luma},
                             tradeoff.lambda, effort.reach, round(effort.drafts, 0, 0.1));
  Plan plan = plan_with(effort.doubt, round(effort.drafts, 0.1, 0.95));

  // The trees come first in the stream, so one thread can write them while another decodes them.
  const RangeWriter before = output;
  Contexts contexts;
  std::optional<Rendering> rendering;
  for (int retreats = 0;; ++retreats) {
    parallel_for(2, {execution.threads}, [&](std::size_t task, int /*worker*/) {
      if (task == 0) {
        rendering = render(plan, retreats == 0 ? effort.max_passes : kMaxPasses);
        return;
      }
      contexts = initial_contexts();
      write_trees(plan, tradeoff, contexts, output);
    });
    // Maps are chosen by their collage error, which does not bound the attractor's. Where the two
    // part, go back: first to the maps that kept their word, then to none.
    const double rounding = 0.25 * input.plane.height() * input.plane.width();
    if (rendering->code.passes == 0 || rendering->error <= kToleratedExcess * plan.error + rounding)
      break;
    candidates_ = retreats == 0
                      ? faithful_maps(plan, target(), rendering->attractor, tradeoff.lambda)
                      : Candidates(candidates_.size());
    plan = plan_with(effort.doubt, round(effort.drafts, 0.95, 0.95));
    output = before;
  }
  for (std::size_t root = 0; root < candidates_.size(); ++root)
    candidates_[root] = std::move(plan.roots[root].contenders);

  rendering->fit_filters(input.plane, effort.filter_budget, round(effort.drafts, 0.95, 1));
  Plane decoded = input.wants_decoded ? rendering->restored() : Plane();
  code_ = std::move(rendering->code);
  code_.leaves = std::vector<Leaf>();
  write_finish(contexts, output);
  return decoded;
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
  code.leaves = plan.leaves();
  return restore_plane(attractor_of(code, input.luma, code.passes), code);
}

void PlaneEncoder::write_finish(Contexts& contexts, RangeWriter& output) {
  SymbolRecorder recorder;
  code_finish(recorder, code_);
  write_symbols(recorder.symbols, contexts, output);
}

}  // namespace pyfic::codec
