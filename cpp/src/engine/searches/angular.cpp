// Wohlberg and de Jager, "On the reduction of fractal image compression encoding time".
//
// Less their means, a range r and a domain d at an angle phi leave an error of |r|^2 sin^2(phi) or
// more. Scales may be negative, so angles are between lines, from 0 to pi / 2. They obey the
// triangle inequality: if r and d lie at beta and alpha from a centre, phi >= |beta - alpha|.

#include <cmath>
#include <numbers>
#include <numeric>

#include "engine/index/distinct.hpp"
#include "engine/index/indexed.hpp"
#include "engine/index/options.hpp"
#include "engine/index/scanner.hpp"
#include "engine/searches/table.hpp"

namespace pyfic::indexed {
namespace {

constexpr double kRightAngle = std::numbers::pi / 2;
/// Cosines come from exact sums, so an angle is off by under 1e-7 even near 0, and by as much again
/// once it is a float.
constexpr double kAngleMargin = 1e-6;

/// Calls take(i, |cosine|) for each of `leaves`, against what the scanner holds. A flat block is
/// at a right angle to all others, which keeps the triangle inequality.
template <class Take>
void for_each_cosine(Scanner& scanner, std::span<const Leaf> leaves, const Take& take) {
  for (std::size_t first = 0; first < leaves.size(); first += kMeasuredAtOnce) {
    const std::size_t count = std::min<std::size_t>(leaves.size() - first, kMeasuredAtOnce);
    scanner.measure(leaves.subspan(first, count), 0);
    for (std::size_t i = 0; i < count; ++i) {
      take(first + i, std::min(std::abs(scanner.cosine(static_cast<int>(i))), 1.0));
    }
  }
}

/// Gives each domain to the nearest of the centres so far, as they are added one by one. With a
/// threshold, which is the paper's rule, it stays with the first that is within that angle.
class Clustering {
 public:
  Clustering(const Planes& planes, const Levels& levels, std::span<const Leaf> domains,
             double threshold)
      : cluster(domains.size()),
        cosine(domains.size()),
        scanner_(planes, levels),
        domains_(domains),
        settling_cosine_(threshold > 0 ? std::cos(threshold * kRightAngle / 90) : 2) {}

  /// Adds the domain that is farthest from every centre, unless all are within the threshold.
  bool add_farthest() {
    const auto farthest =
        static_cast<std::size_t>(std::ranges::min_element(cosine) - cosine.begin());
    if (!centres.empty() && cosine[farthest] >= settling_cosine_) return false;
    add_centre(domains_[farthest]);
    // Even a flat domain belongs to itself.
    cluster[farthest] = static_cast<std::uint32_t>(centres.size() - 1);
    cosine[farthest] = 1;
    return true;
  }

  /// A domain far from every centre, drawn with odds of its squared sine. The very farthest would
  /// be an outlier, with a cluster of one.
  [[nodiscard]] std::size_t far_domain() const {
    const auto add_odds = [](double sum, double c) { return sum + (1 - c * c); };
    const double draw = std::fmod(static_cast<double>(centres.size() + 1) * std::numbers::phi, 1);
    const double target = draw * std::accumulate(cosine.begin(), cosine.end(), 0.0, add_odds);
    std::size_t index = 0;
    for (double sum = 0; index + 1 < cosine.size(); ++index) {
      sum = add_odds(sum, cosine[index]);
      if (sum > target) break;
    }
    return index;
  }

  void add_centre(Leaf centre) {
    scanner_.load(centre);
    std::vector<double> between(centres.size() + 1, 1);
    for_each_cosine(scanner_, centres, [&](std::size_t i, double c) { between[i] = c; });
    // Their lemma 1: a domain at alpha from its centre stays if the new one is 2 alpha from that.
    movers_.clear();
    leaves_.clear();
    for (std::size_t i = 0; i < domains_.size(); ++i) {
      if (cosine[i] >= settling_cosine_ || between[cluster[i]] <= 2 * cosine[i] * cosine[i] - 1)
        continue;
      movers_.push_back(i);
      leaves_.push_back(domains_[i]);
    }
    for_each_cosine(scanner_, leaves_, [&](std::size_t i, double c) {
      if (c <= cosine[movers_[i]]) return;
      cosine[movers_[i]] = c;
      cluster[movers_[i]] = static_cast<std::uint32_t>(centres.size());
    });
    centres.push_back(centre);
  }

  std::vector<Leaf> centres;
  std::vector<std::uint32_t> cluster;
  std::vector<double> cosine;

 private:
  Scanner scanner_;
  std::span<const Leaf> domains_;
  double settling_cosine_;
  std::vector<std::size_t> movers_;
  std::vector<Leaf> leaves_;
};

struct Clusters {
  Clusters(Job& job, Shape domain, const Execution& execution) : planes(job.domains(), domain) {
    const std::vector<Leaf> listed = distinct_domains(planes, domain, job).leaves;
    // The paper's square root of the pool, unless too few ranges would repay that many passes.
    const double usual = std::min(std::sqrt(static_cast<double>(listed.size())),
                                  static_cast<double>(job.size()) / 4);
    const std::size_t count = std::min<std::size_t>(
        option(job, "clusters", static_cast<int>(std::ceil(usual)), 1, kAnyCount), listed.size());
    const double threshold = option(job, "threshold", 0.0, 0.0, 90.0);
    Clustering clustering(planes, job.levels(), listed, threshold);
    while (threshold > 0 && clustering.add_farthest()) {
      if (execution.progress) execution.progress(0);
    }
    for (std::size_t i = 0; threshold == 0 && i < count; ++i) {
      clustering.add_centre(listed[clustering.far_domain()]);
      if (execution.progress)
        execution.progress(static_cast<double>(i) / static_cast<double>(count));
    }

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
      angles.push_back(static_cast<float>(std::acos(clustering.cosine[i])));
    }
    starts.push_back(members.size());
  }

  [[nodiscard]] std::size_t bytes() const {
    return std::span(centres).size_bytes() + std::span(starts).size_bytes() +
           std::span(members).size_bytes() + std::span(angles).size_bytes();
  }

  Planes planes;
  std::vector<Leaf> centres;
  std::vector<std::size_t> starts;
  /// Cluster after cluster, each in order of the angle to its centre.
  std::vector<Leaf> members;
  std::vector<float> angles;
};

class ClusterQuery {
 public:
  ClusterQuery(const Clusters& clusters, const Job& job)
      : scanner_(clusters.planes, job.levels()),
        clusters_(clusters),
        nearest_first_(clusters.centres.size()) {}

  void run(Matcher& matcher, Isometries isometries) {
    for (int isometry = isometries.first; isometry < isometries.last; ++isometry) {
      scanner_.load(matcher, isometry);
      for_each_cosine(scanner_, clusters_.centres,
                      [&](std::size_t i, double c) { nearest_first_[i] = {std::acos(c), i}; });
      std::ranges::sort(nearest_first_);
      for (const auto& [angle, cluster] : nearest_first_) visit(cluster, angle, matcher);
    }
  }

  void report(Job& job) const {
    scanner_.report(job);
    job.count("nodes_visited", clusters_visited_);
    job.count("excluded_by_cluster", excluded_by_cluster_);
    job.count("excluded_by_member", excluded_by_member_);
  }

 private:
  /// No domain at a wider angle to the range can win.
  double widest_angle(const Matcher& matcher) {
    const double variation = matcher.collage().variation();
    const double squared_sine = matcher.limit() < variation ? matcher.limit() / variation : 1;
    if (squared_sine != squared_sine_) {
      squared_sine_ = squared_sine;
      widest_ = std::asin(std::sqrt(squared_sine));
    }
    return widest_ + kAngleMargin;
  }

  void visit(std::size_t cluster, double to_centre, Matcher& matcher) {
    const float* first = clusters_.angles.data() + clusters_.starts[cluster];
    const float* end = clusters_.angles.data() + clusters_.starts[cluster + 1];
    const double widest = widest_angle(matcher);
    if (to_centre - end[-1] > widest) {
      excluded_by_cluster_ += end - first;
      return;
    }
    const float* from = std::lower_bound(first, end, to_centre - widest);
    const float* to = std::upper_bound(from, end, to_centre + widest);
    ++clusters_visited_;
    excluded_by_member_ += (end - first) - (to - from);
    scanner_.offer(std::span(clusters_.members).subspan(from - clusters_.angles.data(), to - from),
                   matcher);
  }

  Scanner scanner_;
  const Clusters& clusters_;
  std::vector<std::pair<double, std::size_t>> nearest_first_;
  double squared_sine_ = 1;
  double widest_ = kRightAngle;
  std::int64_t clusters_visited_ = 0;
  std::int64_t excluded_by_cluster_ = 0;
  std::int64_t excluded_by_member_ = 0;
};

}  // namespace
}  // namespace pyfic::indexed

void pyfic::search_angular(Job& job, const Execution& execution) {
  indexed::search_indexed<indexed::Clusters, indexed::ClusterQuery>(job, execution);
}
