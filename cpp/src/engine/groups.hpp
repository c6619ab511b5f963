#pragma once

#include "base/parallel.hpp"
#include "engine/job.hpp"

namespace pyfic {

/// A whole range's shape, or the empty shape for a masked one.
inline Shape kind_of(const Job& job, std::size_t index) {
  return job.range(index).mask.empty() ? job.shape(index) : Shape{};
}

/// The least and the greatest height and width of the job's domains under some isometries.
inline std::pair<Shape, Shape> bounds_of(const Job& job, Isometries isometries) {
  Shape smallest = job.shape().turned(isometries.first);
  Shape largest;
  for (std::size_t index = 0; index < job.size(); ++index) {
    for (const int isometry : {isometries.first, isometries.last - 1}) {
      const Shape domain = job.shape(index).turned(isometry);
      smallest = {std::min(smallest.height, domain.height), std::min(smallest.width, domain.width)};
      largest = enclosing(largest, domain);
    }
  }
  return {smallest, largest};
}

/// The indices of the job's ranges by key_of(index).
template <class KeyOf>
auto group_by(const Job& job, const KeyOf& key_of) {
  std::map<std::invoke_result_t<KeyOf, std::size_t>, std::vector<std::size_t>> groups;
  for (std::size_t index = 0; index < job.size(); ++index) groups[key_of(index)].push_back(index);
  return groups;
}

inline auto group_by_kind(const Job& job) {
  return group_by(job, [&](std::size_t index) { return kind_of(job, index); });
}

/// Calls run(key, job, execution) for each group, sharing out the progress by their sizes.
template <class KeyOf, class Run>
void run_in_groups(Job& job, const Execution& execution, const KeyOf& key_of, const Run& run) {
  double done = 0;
  for (auto& [key, indices] : group_by(job, key_of)) {
    const double share = share_of(indices.size(), job.size());
    Job group = job.part(std::move(indices));
    run(key, group, execution.stage(done, done + share));
    done += share;
  }
}

/// For a job of one shape: the runs of isometries whose domains have one shape, if they have any.
/// Ranges are turned, not domains, so only an oblong has a second run, for its transposes.
inline std::vector<Isometries> sides_of(const Job& job) {
  const int count = job.domains().isometries();
  std::vector<Isometries> sides{{0, count}};
  if (job.shape() != job.shape().turned(count - 1)) sides = {{0, 4}, {4, 8}};
  std::erase_if(sides, [&](Isometries side) {
    return job.domains().grid(job.shape().turned(side.first)).size() == 0;
  });
  return sides;
}

}  // namespace pyfic
