#include <pybind11/stl.h>

#include "bindings.hpp"
#include "engine/patches/methods.hpp"

namespace pyfic::bindings {
namespace {

using Flags = std::optional<Array<std::uint8_t>>;

template <class Sample, class... Others>
Pixels pixels_of(const py::array& array) {
  if (py::isinstance<Array<Sample>>(array) && array.ndim() == 3) {
    return {static_cast<const Sample*>(array.data()), static_cast<int>(array.shape(0)),
            static_cast<int>(array.shape(1)), static_cast<int>(array.shape(2))};
  }
  if constexpr (sizeof...(Others) > 0) {
    return pixels_of<Others...>(array);
  } else {
    throw py::type_error("expected a contiguous array of three dimensions");
  }
}

constexpr auto kPixelsOf = pixels_of<std::uint8_t, std::uint16_t, std::int16_t, float, double>;

std::span<const std::uint8_t> flags_of(const Flags& flags) {
  return flags ? bytes_of(*flags) : std::span<const std::uint8_t>{};
}

std::span<const Place> places_of(const Array<std::int32_t>& pairs) {
  return {reinterpret_cast<const Place*>(pairs.data()), static_cast<std::size_t>(pairs.size()) / 2};
}

/// `metric` and `method` are the numbers of their enumerators. With a k of 0, the distances are the
/// cost volume, whose size Python has checked.
py::tuple find_nearest(const py::array& image, const py::array& source, std::pair<int, int> size,
                       int k, int metric, int stride, const std::optional<Array<std::int32_t>>& at,
                       std::optional<std::pair<int, int>> radius, const Array<std::int32_t>& guess,
                       int apart, const Flags& mask, const Flags& source_mask, double epsilon,
                       int method, int threads, const py::object& progress) {
  const Pixels pixels = kPixelsOf(image);
  const Pixels candidates = kPixelsOf(source);
  PatchSearch search{.height = size.first,
                     .width = size.second,
                     .k = std::max(k, 1),
                     .metric = static_cast<Metric>(metric),
                     .stride = stride,
                     .apart = apart,
                     .mask = flags_of(mask),
                     .source_mask = flags_of(source_mask),
                     .epsilon = epsilon,
                     .guess = places_of(guess)};
  if (at) search.at = places_of(*at);
  if (radius) std::tie(search.radius, search.radius_across) = *radius;
  const auto [down, across] = radius.value_or(std::pair(0, 0));
  const std::size_t count =
      patch_count(pixels, search) * (k > 0 ? k : Shape{2 * down + 1, 2 * across + 1}.area());
  Array<float> distances(static_cast<py::ssize_t>(count));
  Array<std::int32_t> places(static_cast<py::ssize_t>(k > 0 ? 2 * count : 0));
  const std::span found(distances.mutable_data(), count);
  std::optional<std::span<Place>> corners;
  if (k > 0) corners.emplace(reinterpret_cast<Place*>(places.mutable_data()), count);
  run(threads, progress, [&](const Execution& execution) {
    solve({pixels, candidates, search, found, corners}, static_cast<patches::Algorithm>(method),
          execution);
  });
  return py::make_tuple(distances, places);
}

/// Works in place, on an array that no other thread has.
void score_template(const py::array& image, const py::array& pattern, const Flags& mask,
                    const Flags& image_mask, bool has_colours, double min_overlap,
                    Array<double>& scores, int threads, const py::object& progress) {
  const Pixels pixels = kPixelsOf(image);
  const Pixels wanted = kPixelsOf(pattern);
  const std::span<const std::uint8_t> flags = flags_of(mask);
  const TemplateOptions options{has_colours, flags_of(image_mask), min_overlap};
  const std::span<double> results(scores.mutable_data(), scores.size());
  run(threads, progress, [&](const Execution& execution) {
    match_template(pixels, wanted, flags, results, execution, options);
  });
}

}  // namespace

void register_nearest(py::module_& module) {
  module.def("nearest", &find_nearest);
  module.def("match_template", &score_template);
}

}  // namespace pyfic::bindings
