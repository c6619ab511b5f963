#pragma once

#include "base/memory.hpp"
#include "engine/patches/problem.hpp"

namespace pyfic::patches {

/// A patch's rows are padded to multiples of this, and summed in as many lanes on every CPU.
inline constexpr int kPatchLanes = 8;

/// A patch as kernels read it. To keep faint detail on a large pedestal, a centred metric counts
/// each patch's samples from its own origin: the first sample that counts.
struct PatchView {
  Metric metric;
  int planes;
  int height;
  /// The padded width.
  int pitch;
  /// Plane after plane. The values are 0 wherever the weights, otherwise 1, are.
  const double* values;
  const double* weights;
  /// How many planes share a mean and an origin: one, or all.
  int planes_in_group;
  /// How many samples count in a group, and where in it the origin is.
  double count;
  int origin_plane;
  int origin_y;
  int origin_x;
  /// For each group, the sum of its values.
  const double* sums;
  /// `count` times the sum of squares about those means.
  double spread;
};

/// Where a candidate's samples are. Rows may be read up to the patch's pitch.
struct PlanarBlock {
  const double* corner;
  std::ptrdiff_t stride;
  std::ptrdiff_t plane_size;
};

/// Sets the values, sums and spread of `patch`, whose weights are in place.
PYFIC_KERNEL(void load_patch(const PlanarBlock& samples, double* values, double* sums,
                             PatchView& patch))

/// The distance from a patch to a candidate, by any metric but kSad.
PYFIC_KERNEL(double measure(const PatchView& patch, const PlanarBlock& candidate,
                            const Rounding& rounding))

/// One patch, to be compared with one candidate at a time.
class Patch {
 public:
  Patch(Metric metric, Shape shape, int planes, bool shares_mean = false);
  Patch(Patch&&) = default;

  /// Only samples count at which `mask` is nonzero. `steps` lead to its next plane, row and column.
  void set_mask(const std::uint8_t* mask, const std::array<std::ptrdiff_t, 3>& steps);
  /// Takes the samples at a corner of `cutout`.
  void load(const Cutout<double>& cutout, Place corner);

  /// Takes a patch of the problem's image, and its mask. `scratch` holds nothing afterwards.
  void load(const Problem& problem, Place corner, Cutout<double>& scratch);

  [[nodiscard]] double distance(const Cutout<double>& cutout, Place corner,
                                const Rounding& rounding, int first_plane = 0) const {
    static const auto kernel = PYFIC_DISPATCH(measure);
    return kernel(
        view_, {cutout.at(first_plane, corner.y, corner.x), cutout.stride(), cutout.plane_size()},
        rounding);
  }

  [[nodiscard]] const PatchView& view() const { return view_; }
  /// 1 over the Euclidean length of the patch less its mean, or 0 if the patch is flat.
  [[nodiscard]] double inverse_length() const {
    return view_.spread > 0 ? std::sqrt(view_.count) / std::sqrt(view_.spread) : 0;
  }
  [[nodiscard]] Shape shape() const { return shape_; }
  [[nodiscard]] bool is_masked() const { return is_masked_; }
  [[nodiscard]] View<const double> values(int plane) const { return plane_of(values_, plane); }
  [[nodiscard]] View<const double> weights(int plane) const { return plane_of(weights_, plane); }

 private:
  [[nodiscard]] View<const double> plane_of(const AlignedVector<double>& samples, int plane) const {
    return {&samples[static_cast<std::size_t>(plane) * view_.height * view_.pitch], shape_.height,
            shape_.width, view_.pitch};
  }

  Shape shape_;
  PatchView view_{};
  bool is_masked_ = false;
  AlignedVector<double> values_;
  AlignedVector<double> weights_;
  std::vector<double> sums_;
};

}  // namespace pyfic::patches
