#include "engine/searches/ann/leaf_sweep.hpp"

namespace pyfic::ann {
namespace {

/// Rounding its 16 coordinates turns a key by at most 2 / kKeyUnit, and rounding its length does
/// less than the remainder.
constexpr double kKeyRounding = 0.0215;
/// Bounds the memory where the keys rule out little.
constexpr std::size_t kMostVisits = 1 << 19;
/// A range first meets this many domains, and two more for each map, to set its reach.
constexpr int kFirstDomains = 100;

/// The visits are sorted, so that a leaf's pixels are gathered once for all its visitors.
class LeafSweep : public Finds {
 public:
  LeafSweep(Job& job, const DomainTree& tree, const RangeBatch& batch)
      : job_(job), tree_(tree), batch_(batch) {}

  void search(std::span<const Spectrum> spectra, std::span<const double> epsilons, bool explores) {
    scanner_.load(batch_);
    std::vector<Visit> explored;
    std::vector<std::size_t> starts(spectra.size() + 1);
    const int count = static_cast<int>(spectra.size());
    for (int first = 0, last = 0; first < count; first = last) {
      is_exploring_ = true;
      for (range_ = first; range_ < count && visits_.size() < kMostVisits; ++range_) {
        starts[range_] = visits_.size();
        if (explores) explore(spectra[range_]);
        starts[range_ + 1] = visits_.size();
        batch_.worker->poll();
      }
      last = range_;
      explored = visits_;
      compare_visits();
      is_exploring_ = false;
      for (range_ = first; range_ < last; ++range_) {
        ensure(spectra[range_], epsilons[range_],
               {explored.data() + starts[range_], explored.data() + starts[range_ + 1]});
        if (visits_.size() >= kMostVisits || range_ + 1 == last) compare_visits();
        batch_.worker->poll(share_of(range_, count));
      }
    }
    scanner_.report(job_);
    tree_.report(job_, *this);
  }

  void take(int variant, std::int64_t leaf, const float* /*distances*/,
            std::uint64_t lanes) override {
    if (job_.domains().is_limited())
      lanes = tree_.admitted(batch_.screens[range_].matcher(), variant, leaf, lanes);
    if (lanes == 0) return;
    wanted_ -= std::popcount(lanes);
    if (is_exploring_ && wanted_ <= 0) box_reach = 0;
    std::array<std::uint64_t, kPoses> by_pose{lanes};
    if (tree_.keys().poses()) {
      for (by_pose[0] = 0; lanes != 0; lanes &= lanes - 1)
        by_pose[tree_.place(leaf, std::countr_zero(lanes)) % by_pose.size()] |= lanes & (0 - lanes);
    }
    for (int pose = 0; pose < (tree_.keys().poses() ? batch_.per_range() : 1); ++pose) {
      const int turn = tree_.keys().isometry(variant, pose) - batch_.isometries.first;
      if (by_pose[pose] == 0 || (explored_[leaf] >> turn & 1) != 0) continue;
      visits_.push_back(
          {static_cast<int>(leaf), range_ * batch_.per_range() + turn, by_pose[pose]});
    }
  }

 private:
  struct Visit {
    std::int32_t leaf;
    std::int32_t probe;
    std::uint64_t lanes;
  };

  void explore(const Spectrum& spectrum) {
    wanted_ = kFirstDomains + std::int64_t{2} * job_.k();
    box_reach = domain_reach = kNoDomain;
    tree_.descend(tree_.keys().query(spectrum), *this);
  }

  void ensure(const Spectrum& spectrum, double epsilon, std::span<const Visit> explored) {
    Screen& screen = batch_.screens[range_];
    const Matcher& matcher = screen.matcher();
    if (flat_map_may_win(job_, matcher, epsilon)) {
      screen.settle_flat_maps();
      scanner_.follow(range_);
    }
    // A leaf that is read anyway might as well give all that it has.
    box_reach = Guarantee(matcher, epsilon).box_reach;
    domain_reach = Guarantee(matcher, explored.empty() ? epsilon : 0).domain_reach;
    for (const Visit& visit : explored)
      explored_[visit.leaf] |= 1U << visit.probe % batch_.per_range();
    tree_.descend(tree_.keys().query(spectrum), *this);
    for (const Visit& visit : explored) explored_[visit.leaf] = 0;
  }

  void compare_visits() {
    std::vector<int> leaves(visits_.size());
    std::ranges::transform(visits_, leaves.begin(), &Visit::leaf);
    const std::vector<std::size_t> order = order_by_leaf(leaves, tree_.leaf_count());
    for (auto first = order.begin(), last = first; first != order.end(); first = last) {
      const int leaf = leaves[*first];
      last = std::find_if(first, order.end(), [&](std::size_t i) { return leaves[i] != leaf; });
      for (int lane = 0; lane < tree_.size_of(leaf); lane += kPanelLanes) {
        const int count = std::min(tree_.size_of(leaf) - lane, kPanelLanes);
        comparisons_.clear();
        for (const std::size_t i : std::span(first, last)) {
          const auto lanes =
              static_cast<std::uint16_t>(visits_[i].lanes >> lane & first_lanes(count));
          if (lanes != 0)
            comparisons_.push_back({static_cast<std::uint16_t>(visits_[i].probe), lanes});
        }
        if (comparisons_.empty()) continue;
        std::array<Corner, kPanelLanes> corners;
        for (int i = 0; i < count; ++i) corners[i] = tree_.corner(tree_.place(leaf, lane + i));
        scanner_.offer(std::span(corners).first(count), comparisons_);
      }
    }
    visits_.clear();
  }

  Job& job_;
  const DomainTree& tree_;
  DomainPlanes planes_{job_.domains(), tree_.keys().shape()};
  Scanner scanner_{planes_};
  RangeBatch batch_;
  /// Of the range that is going down the tree.
  int range_ = 0;
  /// While exploring, how many more domains it is to meet.
  std::int64_t wanted_ = 0;
  bool is_exploring_ = false;
  /// Afterwards: for each leaf, a bit for each probe of the range that has compared all of it.
  std::vector<std::uint8_t> explored_ = std::vector<std::uint8_t>(tree_.leaf_count());
  std::vector<Visit> visits_;
  std::vector<Comparison> comparisons_;
};

}  // namespace

// If both directions are off by e, then |r - s d| is off by at most e (|r| + |s d|), and |s d| is
// no more than |r| + |r - s d|.
Guarantee::Guarantee(const Matcher& matcher, double epsilon) {
  if (!matcher.is_full()) box_reach = domain_reach = kNoDomain;
  if (!matcher.is_full() || (epsilon > 0 && matcher.avoidable_error() <= 0)) return;
  const double pixels = matcher.collage().pixels();
  const double distance = std::sqrt(matcher.limit() * shrink_for(epsilon) / pixels);
  const double norm = std::sqrt(matcher.collage().variation() / pixels);
  const auto reach = [&](double off) {
    const double farthest = distance + off * (2 * norm + distance) + 1e-6;
    return static_cast<float>(farthest * farthest);
  };
  // The rest is the root of a difference of floats, each a sum along both sides.
  const double float_error = 0.003 + 0x1p-13 * (matcher.shape().height + matcher.shape().width);
  box_reach = reach(float_error);
  domain_reach = reach(float_error + kKeyRounding);
}

bool flat_map_may_win(const Job& job, const Matcher& matcher, double epsilon) {
  return !job.levels().removes_mean() &&
         matcher.collage().variation() <= matcher.limit() * shrink_for(epsilon);
}

void sweep_leaves(Job& job, const DomainTree& tree, const RangeBatch& batch,
                  std::span<const Spectrum> spectra, std::span<const double> epsilons,
                  bool explores) {
  LeafSweep(job, tree, batch).search(spectra, epsilons, explores);
}

}  // namespace pyfic::ann
