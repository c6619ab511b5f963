#include "codec/decoding/plane_code.hpp"

#include "codec/decoding/maps.hpp"

namespace pyfic::codec {

PlaneCode read_plane(RangeReader& input, const Pair& size, bool is_chroma, const Shades& shades,
                     int version, const ReadRoot& read_one) {
  Contexts contexts = initial_contexts();
  SymbolReader coder(input, contexts);
  PlaneCode code{size, coder.uniform(Steps::kIndexCount, 0)};
  if (version >= 2) code.profile = code_profile(coder, {});
  const TreeRules rules{size, {code.step_index, code.profile}, shades, is_chroma, version >= 3};
  code.filter.kind = version < 3 ? FilterKind::kWide
                     : is_chroma ? FilterKind::kChroma
                                 : FilterKind::kLuma;
  code.start = Plane(size[kY], size[kX]);
  code.leaves = read_trees(coder, rules, [&](const RootJob& job) {
    Leaf* end = read_one(job);
    PYFIC_DISPATCH(paint_means)(job.leaves, end - job.leaves, job.details.data(),
                                {code.start.row(0), code.start.stride()});
    return end;
  });
  code_finish(coder, code);
  input = coder.coder();
  return code;
}

Attractor::Attractor(PlaneCode& code, const Plane* luma)
    : plane_(std::move(code.start)), luma_(luma) {
  std::ranges::copy_if(code.leaves, std::back_inserter(mapped_),
                       [](const Leaf& leaf) { return leaf.mapping.source != Source::kFlat; });
}

void Attractor::apply_maps() {
  PYFIC_DISPATCH(apply_maps)(mapped_.data(), mapped_.size(), {plane_.row(0), plane_.stride()},
                             luma_ != nullptr ? luma_->row(0) : nullptr);
  // Copies of the luma are final after one pass.
  if (luma_ == nullptr) return;
  std::erase_if(mapped_, [](const Leaf& leaf) { return leaf.mapping.source == Source::kLuma; });
  luma_ = nullptr;
}

Plane Attractor::take() && {
  plane_.extend();
  return std::move(plane_);
}

Plane attractor_of(PlaneCode& code, const Plane* luma, int passes) {
  Attractor attractor(code, luma);
  for (int pass = 0; pass < passes; ++pass) attractor.apply_maps();
  return std::move(attractor).take();
}

Plane restore_plane(Plane attractor, const PlaneCode& code, const Shades& shades) {
  const StepTable steps(code.step_index, code.profile);
  if (code.smooths_cells) smooth_cells(attractor, code.leaves, steps, shades);
  return restore(attractor, code.leaves, code.filter, Limits(steps, shades, 0));
}

}  // namespace pyfic::codec
