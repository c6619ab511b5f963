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

/// Compares a batch of ranges at full size with the leaves that they reach. The visits are sorted,
/// so that a leaf's pixels are gathered once for all its visitors.
class LeafSweep : public Finds {
 public:
  LeafSweep(const Job& job, const DomainTree& tree);

  /// Keeps the guarantee for each range. With `explores`, they have no maps yet, and start from the
  /// nearest leaves.
  void search(const RangeBatch& batch, std::span<const Spectrum> spectra,
              std::span<const double> epsilons, bool explores);

  void take(int variant, std::int64_t leaf, const float* distances, std::uint64_t lanes) override;
  void report(Job& job) const { scanner_.report(job); }

 private:
  struct Visit {
    std::int32_t leaf;
    std::int32_t probe;
    std::uint64_t lanes;
  };

  void explore(const Spectrum& spectrum);
  void ensure(const Spectrum& spectrum, double epsilon, std::span<const Visit> explored);
  void compare_visits();

  const Job& job_;
  const DomainTree& tree_;
  DomainPlanes planes_;
  Scanner scanner_{planes_};
  RangeBatch batch_;
  /// Of the range that is going down the tree.
  int range_ = 0;
  /// While exploring, how many more domains it is to meet.
  std::int64_t wanted_ = 0;
  bool is_exploring_ = false;
  /// Afterwards: for each leaf, a bit for each probe of the range that has compared all of it.
  std::vector<std::uint8_t> explored_;
  std::vector<Visit> visits_;
  std::vector<Comparison> comparisons_;
};

}  // namespace pyfic::ann
