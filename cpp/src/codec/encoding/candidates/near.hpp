#pragma once

#include <array>

#include "codec/encoding/candidates/domains.hpp"
#include "codec/encoding/candidates/range.hpp"
#include "codec/encoding/candidates/surroundings.hpp"

namespace pyfic::codec {

/// Tries every domain in a window round the range.
class NearSearch {
 public:
  NearSearch(const Plane& plane, const Domains& domains);

  void improve(const Range& range, int radius, Match& best) const;

 private:
  const Plane& plane_;
  const Domains& domains_;
  std::array<float, kWindowStride * (2 * kMaxRadius + 1)> bits_{};
  decltype(&baseline::search_window) search_ = PYFIC_DISPATCH(search_window);
};

}  // namespace pyfic::codec
