#pragma once

// One plane of one tile: its code, how that is read and written, and the picture it stands for.

#include <span>
#include <vector>

#include "codec/filter/filter.hpp"
#include "codec/tree/reader.hpp"

namespace pyfic::codec {

inline constexpr int kMaxPasses = 8;

struct PlaneCode {
  Pair size{};
  int step_index = 0;
  /// How often the maps are applied.
  int passes = 0;
  Filter filter = kDefaultFilter;
  /// In the order of the stream.
  std::vector<Leaf> leaves{};
};

/// All that comes before the trees.
template <class Coder>
void code_plane_header(Coder& coder, PlaneCode& code) {
  code.step_index = coder.uniform(Steps::kIndexCount, code.step_index);
  code.passes = coder.uniform(kMaxPasses + 1, code.passes);
  code.filter = code_filter(coder, code.filter);
}

template <class Observer>
PlaneCode read_plane(RangeReader& input, const Pair& size, bool is_chroma, Observer observer) {
  SymbolReader coder(input);
  PlaneCode code{size};
  code_plane_header(coder, code);
  const TreeRules rules{size, Steps(code.step_index), is_chroma};
  code.leaves = TreeReader(coder, rules, observer).read();
  input = coder.coder();
  return code;
}

/// Starts as the picture of the leaves' means, and approaches the attractor pass by pass.
class Attractor {
 public:
  /// `luma` is the decoded luma for a chroma plane, and otherwise null.
  Attractor(const PlaneCode& code, const Plane* luma);

  void apply_maps();

  [[nodiscard]] const Plane& plane() const { return plane_; }
  [[nodiscard]] std::span<const Leaf> mapped() const { return mapped_; }
  /// The plane, extended.
  Plane take() &&;

 private:
  Plane plane_;
  const Plane* luma_;
  std::vector<Leaf> mapped_;
};

}  // namespace pyfic::codec
