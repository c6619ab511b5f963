#pragma once

#include <array>
#include <deque>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "engine/searches/ann/descent.hpp"
#include "pyfic/kdcells.hpp"

namespace pyfic::indexed {

/// Sends a batch of probes through a kd-tree, so that each leaf is read once for all its visitors.
class TreeWalk {
 public:
  /// `done` is the share of the walk that is over.
  using Visit =
      std::function<void(std::size_t leaf, std::span<const std::uint16_t> probes, double done)>;

  explicit TreeWalk(const KdCells<float>& cells) : cells_(cells) {}

  /// Visits the leaves that r / s lies in, for each probe's point r and up to kMostScales scales s.
  /// Then, with the reaches as those visits have left them, visits the other leaves for which s^2
  /// times a query's squared distance is below its probe's reach. Visits may lower the reaches.
  void run(std::span<const float> points, std::span<const double> scales,
           std::span<const float> reaches, const Visit& visit);

  /// By a probe, whatever the number of its queries.
  [[nodiscard]] std::int64_t nodes_visited() const { return nodes_visited_; }

 private:
  struct alignas(64) Distances {
    float values[kMostScales];
  };
  struct List {
    std::vector<std::uint16_t> probes;
    std::vector<std::uint32_t> in_own_cell;
    /// Left uninitialized, as most of it is never touched.
    std::unique_ptr<Distances[]> distances;
  };

  ProbeList room_for(std::size_t list, int count);
  void descend(std::int32_t child, std::size_t depth, ProbeList list, const Visit& visit);

  const KdCells<float>& cells_;
  Descent descent_{};
  bool seeks_own_leaves_ = false;
  /// The root's, then two for each depth.
  std::deque<List> lists_;
  std::int64_t nodes_visited_ = 0;
};

}  // namespace pyfic::indexed
