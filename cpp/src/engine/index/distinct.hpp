#pragma once

#include "engine/job.hpp"
#include "engine/panel/domain_planes.hpp"

namespace pyfic::indexed {

/// Finds most of the domains that tie with k earlier ones against every range, and so can never
/// win. Drawings and gradients have thousands, which no bound can tell apart.
class Repeats {
 public:
  Repeats(const Job& job, Shape domain) : job_(job), shape_(domain) {}

  /// Takes domains in the pool's order. Those that differ by a constant must have one `digest`.
  ///
  /// Their errors differ only through the offset. That is the same if the constant is 0, if the
  /// quantizer removes the mean, or if they are flat, as ScaleOffset then takes the scale 0.
  bool is_spare(Corner at, std::uint64_t digest, bool is_flat) {
    const std::int16_t* samples = job_.domains().block(at.y, at.x);
    const bool mean_matters = !job_.levels().removes_mean() && !is_flat;
    const std::uint64_t key = (digest + (mean_matters ? *samples : 0)) * 0x9E3779B97F4A7C15;
    Slot& slot = slots_[key >> (64 - kSlotBits)];
    if (slot.key == key && is_repeat(slot, samples, mean_matters)) return ++slot.copies > job_.k();
    slot = {key, samples, 1};
    return false;
  }

 private:
  static constexpr int kSlotBits = 12;

  /// The last domain whose key fell in a slot.
  struct Slot {
    std::uint64_t key = 0;
    const std::int16_t* samples = nullptr;
    int copies = 0;
  };

  [[nodiscard]] bool is_repeat(const Slot& slot, const std::int16_t* samples,
                               bool mean_matters) const;

  const Job& job_;
  Shape shape_;
  std::vector<Slot> slots_ = std::vector<Slot>(1 << kSlotBits);
};

/// The domains that are worth indexing.
struct Distinct {
  /// In the pool's order.
  std::vector<Corner> corners;
  /// The one of least variance, which serves a flat range best.
  Corner flattest{};
};

/// The domains of a shape, less the Repeats.
Distinct distinct_domains(const Job& job, Shape domain);

}  // namespace pyfic::indexed
