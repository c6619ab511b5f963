#pragma once

// One plane of one tile: its code, how that is read and written, and the picture it stands for.

#include <vector>

#include "codec/decoding/filter.hpp"
#include "codec/syntax/reader.hpp"

namespace pyfic::codec {

inline constexpr int kMaxPasses = 8;

struct PlaneCode {
  Pair size{};
  int step_index = 0;
  Profile profile{};
  /// How often the maps are applied.
  int passes = 0;
  bool smooths_cells = false;
  Filter filter = kUsualFilter;
  /// In the order of the stream.
  std::vector<Leaf> leaves{};
};

/// What comes after the trees.
template <class Coder>
void code_finish(Coder& coder, PlaneCode& code) {
  code.passes = coder.uniform(kMaxPasses + 1, code.passes);
  code.smooths_cells = coder.uniform(2, code.smooths_cells ? 1 : 0) != 0;
  code.filter = code_filter(coder, code.filter);
}

/// `shades` is null in a stream of version 1, whose planes have no profile.
PlaneCode read_plane(RangeReader& input, const Pair& size, bool is_chroma, const Shades* shades,
                     const ReadRoot& read_one = read_root);

/// Starts as the picture of the leaves' means, and approaches the attractor pass by pass.
class Attractor {
 public:
  /// `luma` is the decoded luma for a chroma plane, and otherwise null.
  Attractor(const PlaneCode& code, const Plane* luma);

  void apply_maps();

  [[nodiscard]] const Plane& plane() const { return plane_; }
  [[nodiscard]] bool has_maps() const { return !mapped_.empty(); }
  /// The plane, extended.
  Plane take() &&;

 private:
  Plane plane_;
  const Plane* luma_;
  std::vector<Leaf> mapped_;
};

/// Extended.
Plane attractor_of(const PlaneCode& code, const Plane* luma, int passes);

/// Runs both filters on the extended attractor.
Plane restore_plane(Plane attractor, const PlaneCode& code, const Shades& shades);

}  // namespace pyfic::codec
