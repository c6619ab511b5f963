#include "engine/job.hpp"

#include "base/hints.hpp"

namespace pyfic {

Job::~Job() {
  for (std::size_t index = 0; index < paused_.size(); ++index) {
    if (paused_[index]) finish(index, *paused_[index]);
  }
  scored_total_ += scored_;
}

double Job::option(std::string_view name, double fallback) const {
  const auto found = request_.search.options.find(name);
  return found == request_.search.options.end() ? fallback : found->second;
}

Job Job::part(std::vector<std::size_t> indices) const {
  for (std::size_t& index : indices) index = chosen_[index];
  return {domains_, request_, std::move(indices), counters_};
}

void Job::prefetch(std::size_t index) const {
  pyfic::prefetch(request_.maps_of(chosen_[index]).data(), sizeof(Map));
  const Rect& box = range(index).box;
  for (int y = box.y; y < box.y + box.height; ++y) pyfic::prefetch(&domains_.image()(y, box.x), 1);
}

Matcher Job::resume(std::size_t index) {
  if (!paused_.empty() && paused_[index]) return *std::exchange(paused_[index], std::nullopt);
  Matcher resumed = matcher(index);
  for (const Map& map : request_.maps_of(chosen_[index])) {
    if (map.height == 0) break;
    resumed.consider(domains_.in_pool({static_cast<int>(map.isometry), map.domain_y, map.domain_x}),
                     Score{map.scale, map.offset, map.error});
  }
  return resumed;
}

void Job::pause(std::size_t index, Matcher&& matcher) {
  if (paused_.empty()) return finish(index, matcher);
  paused_[index] = std::move(matcher);
}

void Job::copy_maps(std::size_t from, std::size_t to) {
  const Rect& box = range(to).box;
  std::ranges::transform(request_.maps_of(chosen_[from]), request_.maps_of(chosen_[to]).begin(),
                         [&](Map map) {
                           map.y = box.y;
                           map.x = box.x;
                           return map;
                         });
}

void Job::finish(std::size_t index, const Matcher& matcher) {
  matcher.write(request_.maps_of(chosen_[index]));
  scored_.fetch_add(matcher.scored(), std::memory_order_relaxed);
}

void Job::count(std::string_view counter, std::int64_t amount) {
  const std::scoped_lock lock(counters_mutex_);
  auto found = counters_.find(counter);
  if (found == counters_.end()) found = counters_.emplace(counter, 0).first;
  found->second += amount;
}

}  // namespace pyfic
