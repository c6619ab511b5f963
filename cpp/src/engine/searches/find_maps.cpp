#include "pyfic/search.hpp"

#include <algorithm>
#include <stdexcept>

#include "engine/searches/table.hpp"

namespace pyfic {
namespace {

/// Keeps positions inside a wrapped domain, up to three sides away, within an int.
constexpr int kLongestSide = 1 << 28;

const SearchEntry& find_entry(const std::string& name) {
  const auto found = std::ranges::find(kSearches, name, &SearchEntry::name);
  if (found != kSearches.end()) return *found;
  std::string message = "search must be one of ";
  for (const SearchEntry& entry : kSearches) message.append(entry.name).append(", ");
  throw std::invalid_argument(message + "not '" + name + "'");
}

void check_range(GrayView image, const Range& range, const SearchEntry& entry) {
  const Rect& box = range.box;
  if (box.height < 1 || box.width < 1 || box.y < 0 || box.x < 0 ||
      box.y > image.height - box.height || box.x > image.width - box.width) {
    throw std::invalid_argument("a range is empty or lies outside the image");
  }
  if (range.mask.empty()) return;
  const std::int64_t area = std::int64_t{box.height} * box.width;
  if (std::ssize(range.mask) != area || std::ranges::count(range.mask, 0) == area) {
    throw std::invalid_argument("a range's mask must have the size of its box and select a pixel");
  }
  if (entry.takes == Takes::kRectangles) {
    throw std::invalid_argument("search '" + std::string(entry.name) +
                                "' indexes rectangular domains, so it cannot serve a partition "
                                "with irregular regions; use search 'exact'");
  }
}

bool has_domain(const DomainPool& domains, Shape shape) {
  return domains.grid(shape).size() > 0 ||
         domains.grid(shape.turned(domains.isometries() - 1)).size() > 0;
}

}  // namespace

std::vector<std::string_view> search_names() {
  std::vector<std::string_view> names(kSearches.size());
  std::ranges::transform(kSearches, names.begin(), &SearchEntry::name);
  return names;
}

SearchResult find_maps(GrayView image, std::span<const Range> ranges, const Pool& pool,
                       const Quantizer& quantizer, const Search& search,
                       const Execution& execution) {
  const SearchEntry& entry = find_entry(search.name);
  if (image.data == nullptr || std::min(image.height, image.width) < 1 ||
      std::max(image.height, image.width) > kLongestSide) {
    throw std::invalid_argument("image is empty or too large");
  }
  Shape largest;
  for (const Range& range : ranges) {
    check_range(image, range, entry);
    largest = enclosing(largest, {range.box.height, range.box.width});
  }
  const Levels levels(quantizer);
  const DomainPool domains(image, pool, largest);

  SearchResult result{std::vector<Map>(ranges.size()), {{"candidates_scored", 0}}};
  std::map<Shape, std::vector<std::size_t>> jobs;
  for (std::size_t index = 0; index < ranges.size(); ++index) {
    const Shape shape{ranges[index].box.height, ranges[index].box.width};
    if (has_domain(domains, shape)) {
      jobs[entry.takes == Takes::kRectangles ? shape : Shape{}].push_back(index);
    } else {
      result.maps[index] = Matcher(domains, levels, ranges[index]).map();
    }
  }
  double done = 0;
  for (const auto& [shape, chosen] : jobs) {
    const double share = static_cast<double>(chosen.size()) / static_cast<double>(ranges.size());
    Job job(domains, levels, search, ranges, chosen, result);
    entry.run(job, execution.stage(done, done + share));
    done += share;
  }
  return result;
}

}  // namespace pyfic
