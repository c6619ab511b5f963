#pragma once

#include "engine/panel/scanner.hpp"
#include "engine/searches/ann/domain_tree.hpp"

namespace pyfic::ann {

/// The reaches that hold every domain which is over 1 + epsilon times as near as a range's maps.
struct Guarantee {
  Guarantee(const Matcher& matcher, double epsilon);

  float box_reach = 0;
  float domain_reach = 0;
};

/// The scale 0 has no nearest neighbour: it leaves the whole variation, with any domain. So no
/// reach holds it, and this tells whether the guarantee needs it to be tried.
bool flat_map_may_win(const Job& job, const Matcher& matcher, double epsilon);

/// Compares a batch of ranges at full size with the leaves that they reach, and keeps the guarantee
/// for each. With `explores`, they have no maps yet, and start from the nearest leaves.
void sweep_leaves(Job& job, const DomainTree& tree, const RangeBatch& batch,
                  std::span<const Spectrum> spectra, std::span<const double> epsilons,
                  bool explores);

}  // namespace pyfic::ann
