#include "engine/job.hpp"

#include "base/hints.hpp"

namespace pyfic {

double Job::option(std::string_view name, double fallback) const {
  const auto found = search_.options.find(name);
  return found == search_.options.end() ? fallback : found->second;
}

Job Job::part(std::vector<std::size_t> indices) const {
  for (std::size_t& index : indices) index = chosen_[index];
  return {domains_, levels_, search_, ranges_, std::move(indices), result_};
}

void Job::prefetch(std::size_t index) const {
  pyfic::prefetch(&result_.maps[chosen_[index]], sizeof(Map));
  const Rect& box = range(index).box;
  for (int y = box.y; y < box.y + box.height; ++y) pyfic::prefetch(&domains_.image()(y, box.x), 1);
}

Matcher Job::resume(std::size_t index) const {
  Matcher resumed = matcher(index);
  const Map& map = result_.maps[chosen_[index]];
  if (map.height > 0)
    resumed.consider({static_cast<int>(map.isometry), map.domain_y, map.domain_x});
  return resumed;
}

void Job::copy_map(std::size_t from, std::size_t to) {
  Map& map = result_.maps[chosen_[to]] = result_.maps[chosen_[from]];
  map.y = range(to).box.y;
  map.x = range(to).box.x;
}

void Job::finish(std::size_t index, const Matcher& matcher) {
  result_.maps[chosen_[index]] = matcher.map();
  scored_.fetch_add(matcher.scored(), std::memory_order_relaxed);
}

void Job::count(std::string_view counter, std::int64_t amount) {
  const std::scoped_lock lock(counters_mutex_);
  auto found = result_.counters.find(counter);
  if (found == result_.counters.end()) found = result_.counters.emplace(counter, 0).first;
  found->second += amount;
}

}  // namespace pyfic
