// Checks a request, and shares its ranges out among pools and jobs.

#include <mutex>

#include "base/parallel.hpp"
#include "engine/ranges.hpp"
#include "engine/searches/table.hpp"

namespace pyfic {
namespace {

[[noreturn]] void refuse(const SearchEntry& entry, const char* reason) {
  throw std::invalid_argument("search '" + std::string(entry.name) + "' " + reason);
}

void check_mask(const Range& range, const SearchEntry& entry) {
  if (range.mask.empty()) return;
  const std::int64_t area = shape_of(range.box).area();
  require(std::ssize(range.mask) == area && std::ranges::count(range.mask, 0) < area,
          "a range's mask must have the size of its box and select a pixel");
  if (entry.takes == Takes::kRectangles) {
    refuse(entry,
           "indexes rectangular domains, so it cannot serve a partition with irregular regions; "
           "use search 'exact'");
  }
}

void check_request(GrayView image, std::span<const Range> ranges, const Codebook& codebook,
                   const SearchEntry& entry, int k) {
  check_picture(image, "image");
  if (codebook.source.data != nullptr) check_picture(codebook.source, "source");
  check_pool(codebook.pool);
  require(k >= 1, "k must be at least 1");
  if (entry.is_single && k > 1)
    refuse(entry, "cannot find more than one map a range; for k above 1 use 'exact' or 'ann'");
  if (entry.is_single && codebook.pool.shrink == 1 && codebook.source.data == nullptr) {
    refuse(entry,
           "cannot leave out the domains that overlap a range; for shrink=1 without a source use "
           "'exact' or 'ann'");
  }
  for (std::size_t row = 0; row < ranges.size(); ++row) {
    check_box(image, ranges[row].box, "ranges", row);
    check_mask(ranges[row], entry);
  }
}

struct Dispatcher {
  Counters run(const Execution& execution) {
    const std::vector<std::vector<std::size_t>> groups = neighbourhoods();
    Counters counters{{"candidates_scored", 0}};
    std::mutex mutex;
    parallel_nested(groups.size(), execution.threads, execution,
                    [&](std::size_t group, const Execution& inner) {
                      const Counters own = search_group(groups[group], inner);
                      const std::scoped_lock lock(mutex);
                      for (const auto& [name, count] : own) counters[name] += count;
                    });
    return counters;
  }

  [[nodiscard]] const Rect& box(std::size_t index) const { return request.ranges[index].box; }
  [[nodiscard]] Shape shape(std::size_t index) const { return shape_of(box(index)); }
  [[nodiscard]] Window window(std::size_t index, int isometry) const {
    const GrayView source = codebook.source.data != nullptr ? codebook.source : image;
    return {codebook.pool, {source.height, source.width}, box(index), isometry};
  }

  [[nodiscard]] bool scans(std::size_t index) const {
    return entry.scan != nullptr && !has_masks && has_small_windows(codebook.pool, shape(index));
  }

  /// Groups the ranges that have a domain, so that each group can share a DomainPool. With a
  /// radius, a group is neighbours of one shape, and its pool only a few times the size of one
  /// window. The time of any search then depends on the radius, not on the picture.
  [[nodiscard]] std::vector<std::vector<std::size_t>> neighbourhoods() const {
    const Pool& pool = codebook.pool;
    // An index takes long to build, so more ranges share it. A scan reads only its own window.
    constexpr std::int64_t kScannedSide = 256;
    const std::int64_t shared_side = std::max(pool.radius.value_or(0), 8) *
                                     std::int64_t{entry.takes == Takes::kRectangles ? 2 : 1};
    std::map<std::tuple<Shape, std::int64_t, std::int64_t>, std::vector<std::size_t>> by_place;
    for (std::size_t index = 0; index < request.ranges.size(); ++index) {
      if (window(index, 0).empty() && window(index, pool.isometries - 1).empty()) continue;
      const std::int64_t side = scans(index) ? kScannedSide : shared_side;
      by_place[pool.radius ? std::tuple(shape(index), box(index).y / side, box(index).x / side)
                           : decltype(by_place)::key_type{}]
          .push_back(index);
    }
    std::vector<std::vector<std::size_t>> groups;
    groups.reserve(by_place.size());
    for (auto& [place, indices] : by_place) groups.push_back(std::move(indices));
    return groups;
  }

  /// The least part of the source that holds every domain of these ranges.
  [[nodiscard]] Rect part_for(std::span<const std::size_t> indices) const {
    const Pool& pool = codebook.pool;
    Rect part;
    for (const std::size_t index : indices) {
      for (int isometry = 0; isometry < pool.isometries; isometry += 4) {
        const Window places = window(index, isometry);
        if (places.empty()) continue;
        const auto [height, width] = shape(index).turned(isometry);
        const auto [down, across] = places;
        part = enclosing(part,
                         {down.first, across.first, down.last - down.first + pool.shrink * height,
                          across.last - across.first + pool.shrink * width});
      }
    }
    return part;
  }

  [[nodiscard]] Counters search_group(std::span<const std::size_t> indices,
                                      const Execution& execution) const {
    Shape largest;
    std::map<Shape, std::vector<std::size_t>> jobs;
    for (const std::size_t index : indices) {
      largest = enclosing(largest, shape(index));
      jobs[entry.takes == Takes::kRectangles ? shape(index) : Shape{}].push_back(index);
    }
    const DomainPool domains(
        image, codebook.source, codebook.pool, largest,
        codebook.pool.radius ? std::optional(part_for(indices)) : std::nullopt);
    Counters counters;
    double done = 0;
    for (auto& [kind, chosen] : jobs) {
      const double share = share_of(chosen.size(), indices.size());
      Job job(domains, request, std::move(chosen), counters);
      (scans(indices[0]) ? entry.scan : entry.run)(job, execution.stage(done, done + share));
      done += share;
    }
    return counters;
  }

  GrayView image;
  const Codebook& codebook;
  const SearchEntry& entry;
  const Request& request;
  bool has_masks =
      std::ranges::any_of(request.ranges, [](const Range& range) { return !range.mask.empty(); });
};

/// Missing maps are flat, with their true error if `prices_missing`, or else an infinite one.
SearchResult find_best(GrayView image, std::span<const Range> ranges, const Codebook& codebook,
                       const Search& search, int k, bool prices_missing,
                       const Execution& execution) {
  const SearchEntry& entry = find_search(search.name);
  check_request(image, ranges, codebook, entry, k);
  const Levels levels(codebook.quantizer);
  SearchResult result{std::vector<Map>(ranges.size() * k), {}};
  const Request request{levels, search, ranges, k, result.maps};
  result.counters = Dispatcher{image, codebook, entry, request}.run(execution);

  const DomainPool none(image, {}, {}, {}, Rect{});
  for (std::size_t index = 0; index < ranges.size(); ++index) {
    const std::span<Map> maps = request.maps_of(index);
    if (maps.back().height > 0) continue;
    Map flat = Matcher(none, levels, ranges[index]).flat_map();
    if (!prices_missing) flat.error = std::numeric_limits<double>::infinity();
    std::fill(std::ranges::find(maps, 0, &Map::height), maps.end(), flat);
  }
  return result;
}

}  // namespace

const SearchEntry& find_search(std::string_view name) {
  const auto found = std::ranges::find(kSearches, name, &SearchEntry::name);
  if (found != kSearches.end()) return *found;
  std::string message = "search must be one of ";
  for (const SearchEntry& entry : kSearches) message.append(entry.name).append(", ");
  throw std::invalid_argument(message.append("not '").append(name) + "'");
}

std::vector<std::string_view> search_names() {
  std::vector<std::string_view> names(kSearches.size());
  std::ranges::transform(kSearches, names.begin(), &SearchEntry::name);
  return names;
}

SearchResult match(GrayView image, std::span<const Range> ranges, const Codebook& codebook,
                   const Search& search, int k, const Execution& execution) {
  return find_best(image, ranges, codebook, search, k, false, execution);
}

SearchResult find_maps(GrayView image, std::span<const Range> ranges, const Pool& pool,
                       const Quantizer& quantizer, const Search& search,
                       const Execution& execution) {
  return find_best(image, ranges, {{}, pool, quantizer}, search, 1, true, execution);
}

}  // namespace pyfic
