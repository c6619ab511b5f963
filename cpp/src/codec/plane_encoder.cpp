#include "codec/plane_encoder.hpp"

#include <algorithm>
#include <utility>

#include "codec/attractor.hpp"
#include "codec/filter/fit.hpp"

namespace pyfic::codec {
namespace {

struct Rendering {
  PlaneCode code;
  Plane attractor;
  double error;
};

double squared_error(const Plane& first, const Plane& second) {
  return static_cast<double>(PYFIC_DISPATCH(squared_error)(
      first.row(0), second.row(0), first.stride(), first.height(), first.width()));
}

/// Decodes a plan, with as many passes as are worth their time.
Rendering render(const Plan& plan, const PlaneInput& input, const Tradeoff& tradeoff,
                 int max_passes) {
  PlaneCode code{{input.plane.height(), input.plane.width()}, tradeoff.step_index};
  std::size_t leaf_count = 0;
  for (const RootPlan& root : plan.roots) leaf_count += root.leaves.size();
  code.leaves.reserve(leaf_count);
  for (const RootPlan& root : plan.roots)
    code.leaves.insert(code.leaves.end(), root.leaves.begin(), root.leaves.end());

  Attractor attractor(code, input.luma);
  double error = squared_error(input.plane, attractor.plane());
  while (code.passes < max_passes && !attractor.mapped().empty()) {
    attractor.apply_maps();
    ++code.passes;
    const double before = std::exchange(error, squared_error(input.plane, attractor.plane()));
    if (before - error < 0.01F * error) break;
  }
  return {std::move(code), std::move(attractor).take(), error};
}

/// Keeps only the maps that a plan used and that did about as well as they promised.
void drop_disappointments(const Plan& plan, const Plane& original, const Plane& attractor,
                          float lambda, Candidates& candidates) {
  constexpr float kToleratedBits = 4;
  for (std::size_t root = 0; root < candidates.size(); ++root) {
    std::vector<Candidate> kept;
    for (const auto& [candidate, leaf, promised] : plan.roots[root].maps) {
      const auto error = static_cast<float>(
          PYFIC_DISPATCH(squared_error)(original.row(leaf.corner[kY]) + leaf.corner[kX],
                                        attractor.row(leaf.corner[kY]) + leaf.corner[kX],
                                        original.stride(), leaf.side(kY), leaf.side(kX)));
      if (error < (1.2F * promised + kToleratedBits) * lambda) kept.push_back(candidate);
    }
    std::ranges::sort(kept, {}, &Candidate::node);
    candidates[root] = std::move(kept);
  }
}

Plane average(const Plane& first, Plane second) {
  for (int y = 0; y < first.height(); ++y) {
    const Sample* from = first.row(y);
    Sample* to = second.row(y);
    for (int x = 0; x < first.width(); ++x) to[x] = static_cast<Sample>((from[x] + to[x]) >> 1);
  }
  return second;
}

}  // namespace

Plane PlaneEncoder::encode(const PlaneInput& input, const Tradeoff& tradeoff, const Effort& effort,
                           bool wants_decoded, RangeWriter& output, const Execution& execution) {
  const Plane& plane = input.plane;
  const auto plan_with = [&](const Doubt& doubt, double from, double to) {
    return plan_plane(plane, input.is_chroma, tradeoff, candidates_, doubt,
                      execution.stage(from, to));
  };
  Reach first_reach = effort.reach;
  if (effort.searches_again) first_reach = {.is_enabled = effort.reach.is_enabled};
  candidates_ =
      search_plane({plane, plane, input.luma}, tradeoff, first_reach, execution.stage(0, 0.1));
  if (effort.searches_again) {
    // The final picture will have more detail than this draft, and less than the original.
    const Plane guess = average(
        plane, render(plan_with({}, 0.1, 0.1), input, tradeoff, effort.max_passes).attractor);
    candidates_ =
        search_plane({plane, guess, input.luma}, tradeoff, effort.reach, execution.stage(0.1, 0.3));
  }
  Plan plan = plan_with(effort.doubt, effort.searches_again ? 0.3 : 0.1, 0.95);
  Rendering rendering = render(plan, input, tradeoff, effort.max_passes);

  // Maps are chosen by their collage error, which does not bound the attractor's. Where the two
  // part, go back: first to the maps that kept their word, then to none.
  const double rounding = 0.25 * plane.height() * plane.width();
  for (int retreat = 0;
       retreat < 2 && rendering.code.passes > 0 && rendering.error > 1.25F * plan.error + rounding;
       ++retreat) {
    drop_disappointments(plan, plane, rendering.attractor, tradeoff.lambda, candidates_);
    if (retreat > 0) candidates_ = Candidates(candidates_.size());
    plan = plan_with(effort.doubt, 0.95, 0.95);
    rendering = render(plan, input, tradeoff, kMaxPasses);
  }

  code_ = std::move(rendering.code);
  const std::vector<Leaf> leaves = std::exchange(code_.leaves, {});
  code_.filter = fit_filter(plane, rendering.attractor, leaves, tradeoff, effort.filter_budget,
                            execution.stage(0.95, 1));
  write(plan, output);
  if (!wants_decoded) return {};
  return restore(rendering.attractor, leaves, code_.filter, Steps(code_.step_index));
}

void PlaneEncoder::encode_again(const PlaneInput& input, const Tradeoff& tradeoff,
                                const Doubt& doubt, RangeWriter& output,
                                const Execution& execution) {
  code_.step_index = tradeoff.step_index;
  const Plan plan =
      plan_plane(input.plane, input.is_chroma, tradeoff, candidates_, doubt, execution);
  const auto has_maps = [](const RootPlan& root) { return !root.maps.empty(); };
  if (code_.passes == 0 && std::ranges::any_of(plan.roots, has_maps)) code_.passes = 3;
  write(plan, output);
}

void PlaneEncoder::write(const Plan& plan, RangeWriter& output) {
  SymbolRecorder header;
  code_plane_header(header, code_);
  Contexts contexts = initial_contexts();
  write_symbols(header.symbols, contexts, output);
  write_symbols(plan.means, contexts, output);
  for (const RootPlan& root : plan.roots) write_symbols(root.symbols, contexts, output);
}

}  // namespace pyfic::codec
