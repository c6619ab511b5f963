#include "search/job.hpp"

namespace pyfic {

double Job::option(std::string_view name, double fallback) const {
  const auto found = search_.options.find(name);
  return found == search_.options.end() ? fallback : found->second;
}

void Job::finish(std::size_t index, const Matcher& matcher) {
  result_.maps[chosen_[index]] = matcher.map();
  count("candidates_scored", matcher.scored());
}

void Job::count(std::string_view counter, std::int64_t amount) {
  const std::scoped_lock lock(counters_mutex_);
  auto found = result_.counters.find(counter);
  if (found == result_.counters.end()) found = result_.counters.emplace(counter, 0).first;
  found->second += amount;
}

}  // namespace pyfic
