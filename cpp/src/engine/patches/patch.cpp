#include "engine/patches/patch.hpp"

namespace pyfic::patches {

Patch::Patch(Metric metric, Shape shape, int planes, bool shares_mean) : shape_(shape) {
  view_.metric = metric;
  view_.planes = planes;
  view_.height = shape.height;
  view_.pitch = (shape.width + kPatchLanes - 1) / kPatchLanes * kPatchLanes;
  view_.planes_in_group = shares_mean ? planes : 1;
  values_.resize(static_cast<std::size_t>(planes) * view_.height * view_.pitch);
  weights_.resize(values_.size());
  sums_.resize(planes);
  view_.values = values_.data();
  view_.weights = weights_.data();
  view_.sums = sums_.data();
  const std::uint8_t counts = 1;
  set_mask(&counts, {0, 0, 0});
}

void Patch::set_mask(const std::uint8_t* mask, const std::array<std::ptrdiff_t, 3>& steps) {
  view_.count = 0;
  is_masked_ = false;
  double* row = weights_.data();
  for (int plane = 0; plane < view_.planes; ++plane) {
    for (int y = 0; y < shape_.height; ++y, row += view_.pitch) {
      for (int x = 0; x < shape_.width; ++x) {
        const bool counts = mask[plane * steps[0] + y * steps[1] + x * steps[2]] != 0;
        row[x] = counts ? 1 : 0;
        is_masked_ |= !counts;
        if (!counts || plane >= view_.planes_in_group || view_.count++ > 0) continue;
        view_.origin_plane = plane;
        view_.origin_y = y;
        view_.origin_x = x;
      }
    }
  }
}

void Patch::load(const Cutout<double>& cutout, Place corner) {
  static const auto kernel = PYFIC_DISPATCH(load_patch);
  kernel({cutout.at(0, corner.y, corner.x), cutout.stride(), cutout.plane_size()}, values_.data(),
         sums_.data(), view_);
}

void Patch::load(const Problem& problem, Place corner, Cutout<double>& scratch) {
  const std::ptrdiff_t width = problem.image.width;
  if (!problem.search.mask.empty())
    set_mask(&problem.search.mask[corner.y * width + corner.x], {0, width, 1});
  scratch.load(problem.image, problem.gain, {corner.y, corner.x, shape_.height, shape_.width});
  load(scratch, corner);
}

}  // namespace pyfic::patches
