#pragma once

#include "codec/syntax/leaf.hpp"

namespace pyfic::codec {

/// The planner judges leaves before the filters, and so spends bits on what they would add for
/// free. This holds most of what they added to a draft, to be taken off the plane that the next
/// plan aims at. It is a byte a pixel, since rate control keeps it for the whole picture.
class Compensation {
 public:
  Compensation() = default;
  Compensation(const Plane& attractor, const Plane& restored, const Steps& steps);

  [[nodiscard]] bool empty() const { return amounts_.empty(); }
  [[nodiscard]] Plane target(const Plane& original) const;

 private:
  Grid<std::int8_t> amounts_;
  int shift_ = 0;
};

}  // namespace pyfic::codec
