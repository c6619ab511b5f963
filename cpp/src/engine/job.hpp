#pragma once

#include <atomic>
#include <mutex>

#include "base/require.hpp"
#include "engine/matcher.hpp"

namespace pyfic {

/// All that one call of match() asks for, and where the answers go.
struct Request {
  const Levels& levels;
  const Search& search;
  std::span<const Range> ranges;
  int k;
  /// Holds k maps for each range. Those not yet found have a height of 0.
  std::span<Map> maps;

  [[nodiscard]] std::span<Map> maps_of(std::size_t range) const {
    return maps.subspan(range * k, k);
  }
};

/// What a search is given, and where it leaves its results. Every method is thread-safe.
///
/// A search makes a matcher() for each range, proposes candidates to it, and hands it to finish().
/// Each range has a domain under some isometry, but the grid of the others may be empty.
class Job {
 public:
  /// The job is the request's ranges that are `chosen`.
  Job(const DomainPool& domains, const Request& request, std::vector<std::size_t> chosen,
      Counters& counters)
      : domains_(domains),
        request_(request),
        chosen_(std::move(chosen)),
        counters_(counters),
        scored_total_(counters["candidates_scored"]),
        paused_(request.k >= kLeastPausedK ? chosen_.size() : 0) {}
  ~Job();

  /// Some of the ranges as a job of their own. Only one of the two may run at a time.
  [[nodiscard]] Job part(std::vector<std::size_t> indices) const;

  [[nodiscard]] const DomainPool& domains() const { return domains_; }
  [[nodiscard]] const Levels& levels() const { return request_.levels; }
  [[nodiscard]] int k() const { return request_.k; }

  /// The number of ranges, at least 1.
  [[nodiscard]] std::size_t size() const { return chosen_.size(); }
  [[nodiscard]] const Range& range(std::size_t index) const {
    return request_.ranges[chosen_[index]];
  }
  [[nodiscard]] Shape shape(std::size_t index = 0) const { return shape_of(range(index).box); }

  /// Reads an option of the search. A quadtree adds "smallest_side", the side of its least square.
  [[nodiscard]] double option(std::string_view name, double fallback) const;

  /// An option that must lie from `least` to `most`. Only C++ callers can fail this check.
  template <class Number>
  Number option(const std::string& name, Number fallback, Number least,
                Number most = std::numeric_limits<Number>::max()) const {
    const double value = option(name, fallback);
    require(value >= least && value <= most, "the search's option '" + name + "' is out of range");
    return static_cast<Number>(value);
  }
  /// The option "tolerance", squared. If a range's best map has a greater error a pixel, the caller
  /// has no use for it, and any map will do.
  [[nodiscard]] double tolerated_error() const { return tolerated_error_; }

  [[nodiscard]] Matcher matcher(std::size_t index) const {
    return {domains_, levels(), range(index), k()};
  }
  /// Asks the CPU to load what resume() and finish() will need.
  void prefetch(std::size_t index) const;
  /// A matcher that has considered the maps last recorded for the range.
  [[nodiscard]] Matcher resume(std::size_t index);
  /// finish(), for a range that may be resumed. Its maps are recorded by the end of the job.
  void pause(std::size_t index, Matcher&& matcher);
  /// Gives a range the maps recorded for another, which has the same pixels.
  void copy_maps(std::size_t from, std::size_t to);
  /// Records the range's maps, and adds to "candidates_scored".
  void finish(std::size_t index, const Matcher& matcher);
  /// Adds to a counter. It takes a lock, so call it once a task.
  void count(std::string_view counter, std::int64_t amount);

 private:
  /// Ranking this many maps anew for each part of a pool would cost more than searching the part,
  /// so paused matchers are kept whole.
  static constexpr int kLeastPausedK = 256;

  const DomainPool& domains_;
  const Request& request_;
  std::vector<std::size_t> chosen_;
  double tolerated_error_ =
      std::pow(option("tolerance", std::numeric_limits<double>::infinity()), 2);
  Counters& counters_;
  /// Every range adds to this count, so it is atomic and does not take the lock.
  std::atomic<std::int64_t> scored_ = 0;
  std::int64_t& scored_total_;
  std::mutex counters_mutex_;
  std::vector<std::optional<Matcher>> paused_;
};

}  // namespace pyfic
