#pragma once

// Maps from the whole plane, found as in Saupe's and in Tong and Wong's searches: blocks are
// filtered down to 4 x 4 and normalized, a kd-tree proposes, and the full blocks decide.

#include <array>
#include <optional>
#include <vector>

#include "codec/encoding/candidates/domains.hpp"
#include "codec/encoding/candidates/range.hpp"
#include "pyfic/kdtree.hpp"

namespace pyfic::codec {

/// The domains of one shape.
class FarSearch {
 public:
  using Workspace = std::optional<KdTree<float>::Workspace>;

  /// Domains too faint to pay for their address at `lambda` are left out.
  FarSearch(const Domains& domains, const Pair& log, float lambda);

  /// `workspace` belongs to one thread and to this shape.
  void improve(const Plane& plane, const Range& range, int leaves, Workspace& workspace,
               Match& best) const;

  /// A block's 4 x 4 transform, without its mean, of length 1.
  using Spectrum = std::array<float, 16>;

 private:
  struct Domain {
    Spectrum spectrum;
    std::array<std::int16_t, 2> corner;
  };

  [[nodiscard]] std::vector<Domain> list_domains(float lambda) const;
  [[nodiscard]] KdTree<float> build_tree() const;
  /// Finds the best scale for `mapping`. `pixels` is the range with the isometry undone.
  void try_domain(Patch pixels, Mapping mapping, float lambda, Match& best) const;

  const Domains& domains_;
  Block shape_;
  float address_bits_;
  std::vector<Domain> listed_;
  KdTree<float> tree_;
};

}  // namespace pyfic::codec
