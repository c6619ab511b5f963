#include "codec/decoding/plane_code.hpp"

#include <algorithm>
#include <utility>

#include "codec/decoding/cell_filter.hpp"
#include "codec/decoding/maps.hpp"

namespace pyfic::codec {

PlaneCode read_plane(RangeReader& input, const Pair& size, bool is_chroma, const Shades* shades,
                     const ReadRoot& read_one) {
  Contexts contexts = initial_contexts();
  SymbolReader coder(input, contexts);
  PlaneCode code{size, coder.uniform(Steps::kIndexCount, 0)};
  if (shades != nullptr) code.profile = code_profile(coder, {});
  const Shades plain(size);
  const TreeRules rules{
      size, {code.step_index, code.profile}, shades != nullptr ? *shades : plain, is_chroma};
  code.leaves = read_trees(coder, rules, read_one);
  code_finish(coder, code);
  input = coder.coder();
  return code;
}

Attractor::Attractor(const PlaneCode& code, const Plane* luma)
    : plane_(code.size[kY], code.size[kX]), luma_(luma) {
  PYFIC_DISPATCH(paint_means)(code.leaves.data(), code.leaves.size(),
                              {plane_.row(0), plane_.stride()});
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

Plane attractor_of(const PlaneCode& code, const Plane* luma, int passes) {
  Attractor attractor(code, luma);
  for (int pass = 0; pass < passes; ++pass) attractor.apply_maps();
  return std::move(attractor).take();
}

Plane restore_plane(Plane attractor, const PlaneCode& code, const Shades& shades) {
  const StepTable steps(code.step_index, code.profile);
  if (code.smooths_cells) {
    const Plane means = cell_means(attractor);
    shift_by_cells(attractor, means, smooth_cells(means, code.leaves, steps, shades));
  }
  return restore(attractor, code.leaves, code.filter, Limits(steps, shades, 0));
}

}  // namespace pyfic::codec
