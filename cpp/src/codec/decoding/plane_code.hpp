#pragma once

// One plane of one tile: its code, how that is read and written, and the picture it stands for.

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
  Filter filter{};
  /// In the order of the stream.
  std::vector<Leaf> leaves{};
  /// The leaves' means and terms, before any map.
  Plane start{};
};

/// What comes after the trees.
template <class Coder>
void code_finish(Coder& coder, PlaneCode& code) {
  code.passes = coder.uniform(kMaxPasses + 1, code.passes);
  code.smooths_cells = coder.uniform(2, code.smooths_cells ? 1 : 0) != 0;
  code.filter = code_filter(coder, code.filter);
}

PlaneCode read_plane(RangeReader& input, const Pair& size, bool is_chroma, const Shades& shades,
                     int version, const ReadRoot& read_one = read_root);

/// Begins as the code's start, which it takes over, and approaches the attractor pass by pass.
class Attractor {
 public:
  /// `luma` is the decoded luma for a chroma plane, and otherwise null.
  Attractor(PlaneCode& code, const Plane* luma);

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
Plane attractor_of(PlaneCode& code, const Plane* luma, int passes);

/// Runs both filters on the extended attractor.
Plane restore_plane(Plane attractor, const PlaneCode& code, const Shades& shades);

}  // namespace pyfic::codec
