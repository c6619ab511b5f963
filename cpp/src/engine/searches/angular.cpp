// Wohlberg and de Jager, "On the reduction of fractal image compression encoding time".
//
// Less their means, a range r and a domain d at an angle phi leave an error of |r|^2 sin^2(phi) or
// more. Scales may be negative, so angles are between lines, from 0 to pi / 2. They obey the
// triangle inequality: if r and d lie at beta and alpha from a centre, phi >= |beta - alpha|.

#include "engine/index/distinct.hpp"
#include "engine/index/indexed.hpp"
#include "engine/searches/table.hpp"

namespace pyfic::indexed {
namespace {

constexpr double kRightAngle = std::numbers::pi / 2;
/// A cosine that is off by 2^-19 moves its angle by up to 2^-9, and the bound holds two angles.
constexpr double kAngleMargin = 0x1.1p-8;
/// The centres are drawn from a sample of this many domains for each.
constexpr std::size_t kSampledPerCentre = 8;
constexpr std::size_t kCentresAtOnce = 1024;
constexpr std::size_t kMostCosines = 1 << 21;

/// Gives each domain to the nearest of the centres so far. With a threshold, which is the paper's
/// rule, it stays with the first that is within that angle. A flat block is at a right angle to all
/// others, which keeps the triangle inequality.
class Clustering {
 public:
  Clustering(const DomainPlanes& planes, std::span<const Corner> domains, double threshold = 0)
      : cluster(domains.size()),
        cosine(domains.size()),
        scanner_(planes),
        domains_(domains),
        settling_cosine_(threshold > 0 ? static_cast<float>(std::cos(threshold * kRightAngle / 90))
                                       : 2) {}

  void add_centres(std::span<const Corner> added, const Execution& execution = {}) {
    scanner_.load(added);
    for_each_panel(domains_, [&](std::size_t first, std::span<const Corner> panel) {
      report_progress(execution, first, domains_.size());
      std::array<float, kPanelLanes> greatest{};
      std::array<std::uint32_t, kPanelLanes> nearest{};
      std::copy_n(&cosine[first], panel.size(), greatest.begin());
      std::copy_n(&cluster[first], panel.size(), nearest.begin());
      auto number = static_cast<std::uint32_t>(centres.size());
      for (const PanelRow<float>& cosines : scanner_.cosines(panel)) {
        for (int lane = 0; lane < kPanelLanes; ++lane) {
          if (cosines.lanes[lane] <= greatest[lane] || greatest[lane] >= settling_cosine_) continue;
          greatest[lane] = cosines.lanes[lane];
          nearest[lane] = number;
        }
        ++number;
      }
      std::copy_n(greatest.begin(), panel.size(), &cosine[first]);
      std::copy_n(nearest.begin(), panel.size(), &cluster[first]);
    });
    centres.insert(centres.end(), added.begin(), added.end());
  }

  /// Adds the domain that is farthest from every centre, unless all are within the threshold.
  bool add_farthest() {
    const auto farthest =
        static_cast<std::size_t>(std::ranges::min_element(cosine) - cosine.begin());
    if (!centres.empty() && cosine[farthest] >= settling_cosine_) return false;
    add_centres(domains_.subspan(farthest, 1));
    // Even a flat domain belongs to itself.
    cluster[farthest] = static_cast<std::uint32_t>(centres.size() - 1);
    cosine[farthest] = 1;
    return true;
  }

  /// Adds a domain far from every centre, drawn with odds of its squared sine. The very farthest
  /// would be an outlier, with a cluster of one.
  void add_far() {
    const auto add_odds = [](double sum, double c) { return sum + (1 - c * c); };
    const double draw = std::fmod(static_cast<double>(centres.size() + 1) * std::numbers::phi, 1);
    const double target = draw * std::accumulate(cosine.begin(), cosine.end(), 0.0, add_odds);
    std::size_t index = 0;
    for (double sum = 0; index + 1 < cosine.size(); ++index) {
      sum = add_odds(sum, cosine[index]);
      if (sum > target) break;
    }
    add_centres(domains_.subspan(index, 1));
  }

  std::vector<Corner> centres;
  std::vector<std::uint32_t> cluster;
  std::vector<float> cosine;

 private:
  Scanner scanner_;
  std::span<const Corner> domains_;
  float settling_cosine_;
};

Clustering cluster_domains(const Job& job, const DomainPlanes& planes,
                           std::span<const Corner> domains, const Execution& execution) {
  const double threshold = job.option("threshold", 0.0, 0.0, 90.0);
  Clustering all(planes, domains, threshold);
  if (threshold > 0) {
    while (all.add_farthest()) report_progress(execution, 0, 1);
    return all;
  }
  // The paper takes the square root of the pool's size. Each cluster costs a pass over the pool, so
  // a job with few ranges gets fewer.
  const double usual =
      std::min(std::sqrt(static_cast<double>(domains.size())), static_cast<double>(job.size()) / 4);
  const std::size_t count = std::min<std::size_t>(
      job.option("clusters", static_cast<int>(std::ceil(usual)), 1), domains.size());
  std::vector<Corner> sample(std::min(domains.size(), kSampledPerCentre * count));
  // A large prime scatters the sample over the pool.
  for (std::size_t i = 0; i < sample.size(); ++i)
    sample[i] = domains[i * std::uint64_t{2654435761} % domains.size()];
  Clustering some(planes, sample);
  while (some.centres.size() < count) {
    some.add_far();
    report_progress(execution, some.centres.size(), 2 * count);
  }
  for (std::size_t first = 0; first < count; first += kCentresAtOnce) {
    const std::size_t last = std::min(first + kCentresAtOnce, count);
    all.add_centres(
        std::span(some.centres).subspan(first, last - first),
        execution.stage(share_of(count + first, 2 * count), share_of(count + last, 2 * count)));
  }
  return all;
}

struct Clusters {
  Clusters(Job& job, Shape domain, const Execution& execution) : planes(job.domains(), domain) {
    const std::vector<Corner> listed = distinct_domains(job, domain).corners;
    const Clustering clustering = cluster_domains(job, planes, listed, execution);
    std::vector<std::uint32_t> order(listed.size());
    std::iota(order.begin(), order.end(), 0U);
    std::ranges::sort(order, {}, [&](std::uint32_t i) {
      return std::tuple(clustering.cluster[i], -clustering.cosine[i], i);
    });
    members.reserve(order.size());
    angles.reserve(order.size());
    for (const std::uint32_t i : order) {
      if (members.empty() || clustering.cluster[i] != clustering.cluster[order[starts.back()]]) {
        starts.push_back(members.size());
        centres.push_back(clustering.centres[clustering.cluster[i]]);
      }
      members.push_back(listed[i]);
      angles.push_back(std::acos(clustering.cosine[i]));
    }
    starts.push_back(members.size());
  }

  [[nodiscard]] std::size_t bytes() const {
    return std::span(centres).size_bytes() + std::span(starts).size_bytes() +
           std::span(members).size_bytes() + std::span(angles).size_bytes();
  }

  DomainPlanes planes;
  std::vector<Corner> centres;
  std::vector<std::size_t> starts;
  /// Cluster after cluster, each in order of the angle to its centre.
  std::vector<Corner> members;
  std::vector<float> angles;
};

/// How many of `sorted` are below `value`. The halves are chosen without a branch.
int count_below(std::span<const float> sorted, float value) {
  std::size_t first = 0;
  for (std::size_t size = sorted.size(); size > 1; size -= size / 2)
    first += size / 2 * static_cast<std::size_t>(sorted[first + size / 2 - 1] < value);
  return static_cast<int>(first) + (sorted[first] < value ? 1 : 0);
}

class ClusterQuery : public IndexQuery {
 public:
  ClusterQuery(const Clusters& clusters, const Job& /*job*/)
      : scanner_(clusters.planes), clusters_(clusters) {}

  /// Takes few enough ranges at a time to keep each probe's cosine with every centre.
  void run(const RangeBatch& batch) override {
    const std::size_t most =
        std::max<std::size_t>(kMostCosines / clusters_.centres.size() / batch.per_range(), 1);
    for (std::size_t first = 0; first < batch.screens.size(); first += most) {
      const std::size_t count = std::min(most, batch.screens.size() - first);
      search({batch.screens.subspan(first, count), batch.isometries, batch.worker},
             share_of(first, batch.screens.size()), share_of(count, batch.screens.size()));
    }
  }

  void report(Job& job) const override {
    scanner_.report(job);
    job.count("nodes_visited", clusters_visited_);
    job.count("excluded_by_cluster", excluded_by_cluster_);
    job.count("excluded_by_member", excluded_by_member_);
  }

 private:
  static constexpr int kPart = 32 * kPanelLanes;

  /// The members from..to of a cluster, which a probe cannot rule out.
  struct MemberRun {
    int probe;
    int from;
    int to;
  };

  void search(const RangeBatch& batch, double done, double share) {
    batch_ = batch;
    scanner_.load(batch);
    const std::size_t probes = batch.probes();
    const std::size_t clusters = clusters_.centres.size();
    std::vector<float> cosines(clusters * probes);
    std::vector<std::size_t> nearest(probes);
    for_each_panel(clusters_.centres, [&](std::size_t first, std::span<const Corner> panel) {
      const std::span<const PanelRow<float>> rows = scanner_.cosines(panel);
      for (std::size_t cluster = first; cluster < first + panel.size(); ++cluster) {
        for (std::size_t probe = 0; probe < probes; ++probe) {
          const float cosine = cosines[cluster * probes + probe] =
              rows[probe].lanes[cluster - first];
          if (cosine > cosines[nearest[probe] * probes + probe]) nearest[probe] = cluster;
        }
      }
    });
    widest_.resize(batch.screens.size());
    for (std::size_t range = 0; range < widest_.size(); ++range) follow(static_cast<int>(range));
    // The nearest cluster goes first, and narrows the angle for the others.
    for (const bool is_first : {true, false}) {
      for (std::size_t cluster = 0; cluster < clusters; ++cluster) {
        for (std::size_t probe = 0; probe < probes; ++probe) {
          if ((nearest[probe] == cluster) == is_first)
            bound(cluster, static_cast<int>(probe), std::acos(cosines[cluster * probes + probe]));
        }
        visit(cluster);
        batch.worker->poll(done + (is_first ? 0 : share * share_of(cluster, clusters)));
      }
    }
  }

  /// No domain at a wider angle to the range can win.
  void follow(int range) {
    const Matcher& matcher = batch_.screens[range].matcher();
    const double variation = matcher.collage().variation();
    const double squared_sine = matcher.limit() < variation ? matcher.limit() / variation : 1;
    widest_[range] = static_cast<float>(std::asin(std::sqrt(squared_sine)) + kAngleMargin);
  }

  template <class Value>
  [[nodiscard]] std::span<const Value> part_of(const std::vector<Value>& all,
                                               std::size_t cluster) const {
    return {all.data() + clusters_.starts[cluster], all.data() + clusters_.starts[cluster + 1]};
  }

  void bound(std::size_t cluster, int probe, float to_centre) {
    const std::span<const float> angles = part_of(clusters_.angles, cluster);
    const float widest = widest_[batch_.range_of(probe)];
    if (to_centre - angles.back() > widest) {
      excluded_by_cluster_ += std::ssize(angles);
      return;
    }
    const int from = count_below(angles, to_centre - widest);
    const int to = count_below(angles, to_centre + widest);
    ++clusters_visited_;
    excluded_by_member_ += std::ssize(angles) - (to - from);
    member_runs_.push_back({probe, from, to});
  }

  void visit(std::size_t cluster) {
    const std::span<const Corner> members = part_of(clusters_.members, cluster);
    for (int first = 0; first < std::ssize(members) && !member_runs_.empty(); first += kPart)
      visit_part(members.subspan(first, std::min<std::size_t>(members.size() - first, kPart)),
                 first);
    member_runs_.clear();
  }

  /// Compares up to kPart members, from the cluster's `first` on, with the probes that need them.
  void visit_part(std::span<const Corner> members, int first) {
    // An odd stride spreads over the cache's sets.
    const std::size_t room = member_runs_.size() | 1;
    comparisons_.resize(kPart / kPanelLanes * room);
    std::array<std::size_t, kPart / kPanelLanes> counts{};
    for (const MemberRun& member_run : member_runs_) {
      const int from = std::max(member_run.from - first, 0);
      const int last = std::min(member_run.to - first, kPart) - 1;
      if (last < from) continue;
      const auto latest = [&](int panel) -> Comparison& {
        return comparisons_[panel * room + counts[panel] - 1];
      };
      for (int panel = from / kPanelLanes; panel <= last / kPanelLanes; ++panel) {
        ++counts[panel];
        latest(panel) = {static_cast<std::uint16_t>(member_run.probe), 0xFFFF};
      }
      latest(from / kPanelLanes).lanes ^= first_lanes(from % kPanelLanes);
      latest(last / kPanelLanes).lanes &= first_lanes(last % kPanelLanes + 1);
    }
    for_each_panel(members, [&](std::size_t start, std::span<const Corner> panel) {
      const std::size_t number = start / kPanelLanes;
      for (const int probe : scanner_.offer(panel, {&comparisons_[number * room], counts[number]}))
        follow(batch_.range_of(probe));
    });
  }

  Scanner scanner_;
  const Clusters& clusters_;
  RangeBatch batch_;
  std::vector<float> widest_;
  std::vector<MemberRun> member_runs_;
  std::vector<Comparison> comparisons_;
  std::int64_t clusters_visited_ = 0;
  std::int64_t excluded_by_cluster_ = 0;
  std::int64_t excluded_by_member_ = 0;
};

}  // namespace
}  // namespace pyfic::indexed

void pyfic::search_angular(Job& job, const Execution& execution) {
  indexed::search_indexed<indexed::Clusters, indexed::ClusterQuery>(job, execution);
}
