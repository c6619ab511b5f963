#pragma once

#include <cstdint>

#include "codec/encoding/candidates/in_place.hpp"
#include "codec/encoding/candidates/range.hpp"

namespace pyfic::codec {

/// The half-size plane that domains are cut from, in 10 signed bits so that products fit 32.
class Domains {
 public:
  /// How many samples one of its units stands for.
  static constexpr int kUnit = 8;

  /// The tables serve the searches that look at many domains.
  Domains(const Plane& plane, bool with_tables);

  Plane values;
  /// Each word holds a value and its right neighbour.
  Grid<std::int32_t> pairs;
  /// Summed-area tables, which wrap, of the values and of their squares.
  Grid<std::int32_t> sums;
  Grid<std::int32_t> squares;

 private:
  void build_tables();
};

/// A job for one range of this shape; `sources` is in the units of Domains.
inline InPlaceJob in_place_job(Source source, Patch ranges, const Plane& sources,
                               const Block& shape) {
  return {ranges,
          {sources.row(0), sources.stride()},
          {},
          {},
          1,
          1,
          shape.side(kY),
          shape.side(kX),
          static_cast<float>(scale_unit(source) * Domains::kUnit) / 16,
          static_cast<float>(source == Source::kLuma ? kScaleLevels : kMaxDomainLevel)};
}

/// A plane at its own size, in the units of Domains.
Plane coarsened(const Plane& plane);

}  // namespace pyfic::codec
