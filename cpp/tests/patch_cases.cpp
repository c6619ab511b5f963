#include "patch_cases.hpp"

#include "samples.hpp"

namespace pyfic::samples {
namespace {

using patches::Algorithm;

template <class Sample>
Neighbors find_in(const PatchCase& one, Algorithm method, int threads) {
  // Each buffer has exactly its size, so that the sanitizers see a read past it.
  const auto samples_of = [](const Layout& layout) {
    const Bytes bytes = picture(layout);
    return std::vector<Sample>(bytes.begin(), bytes.end());
  };
  const std::vector<Sample> image = samples_of({16, 19, 3});
  const std::vector<Sample> source = samples_of({23, 37, 3});
  Bytes mask(16 * 19, 1);
  Bytes source_mask(23 * 37, 1);
  for (std::size_t i = 0; i < mask.size(); i += 3) mask[i] = 0;
  source_mask[400] = 0;
  PatchSearch search = one.search;
  if (one.is_masked) {
    search.mask = mask;
    search.source_mask = source_mask;
  }
  const Pixels pixels{image.data(), 16, 19, 3};
  const std::size_t count = patch_count(pixels, search) * search.k;
  Neighbors found{std::vector<float>(count), std::vector<Place>(count)};
  solve({pixels, {source.data(), 23, 37, 3}, search, found.distances, found.places}, method,
        {threads});
  return found;
}

}  // namespace

std::vector<PatchCase> patch_cases() {
  using Depth = PatchCase::Depth;
  std::vector<PatchCase> cases;
  for (const Depth depth : {Depth::kBytes, Depth::kShorts, Depth::kFloats}) {
    for (const Metric metric : {Metric::kSsd, Metric::kSad, Metric::kZssd, Metric::kNcc}) {
      const auto add = [&](const PatchSearch& search, bool is_masked) {
        std::vector methods{Algorithm::kWindows};
        if (metric != Metric::kSad && search.stride > 1) methods.push_back(Algorithm::kFft);
        if (metric != Metric::kSad && !is_masked && !search.radius)
          methods.push_back(Algorithm::kTree);
        cases.push_back(
            {"patch case " + std::to_string(cases.size()), depth, search, is_masked, methods});
      };
      add({.height = 5, .width = 4, .k = 6, .metric = metric, .radius = 3, .apart = 1}, false);
      add({.height = 6, .width = 9, .k = 70, .metric = metric, .stride = 7}, false);
      add({.height = 11, .width = 3, .metric = metric, .stride = 5, .radius = 9}, true);
      static constexpr Place kGuess{-2, 7};
      add({.height = 6,
           .width = 5,
           .metric = metric,
           .stride = 2,
           .radius = 1,
           .radius_across = 9,
           .guess = {&kGuess, 1}},
          false);
      add({.height = 8,
           .width = 8,
           .metric = metric,
           .stride = 8,
           .radius = 7,
           .guess = {&kGuess, 1}},
          false);
    }
  }
  return cases;
}

Neighbors find_neighbors(const PatchCase& one, Algorithm method, int threads) {
  if (one.depth == PatchCase::Depth::kBytes) return find_in<std::uint8_t>(one, method, threads);
  if (one.depth == PatchCase::Depth::kShorts) return find_in<std::int16_t>(one, method, threads);
  return find_in<float>(one, method, threads);
}

}  // namespace pyfic::samples
