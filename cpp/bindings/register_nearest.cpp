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

/// Patches and their windows, as Python has checked them. It holds the arrays that it points into.
struct Patches {
  using Pair = std::pair<int, int>;

  [[nodiscard]] PatchSearch search() const {
    PatchSearch result{.height = size.first,
                       .width = size.second,
                       .metric = static_cast<Metric>(metric),
                       .stride = stride,
                       .mask = flags_of(mask),
                       .source_mask = flags_of(source_mask),
                       .guess = places_of(guess)};
    if (at) result.at = places_of(*at);
    if (radius) std::tie(result.radius, result.radius_across) = *radius;
    return result;
  }

  /// Returns `count` distances.
  Array<float> solve(const PatchSearch& wanted, std::size_t count,
                     std::optional<std::span<Place>> places, int threads,
                     const py::object& progress) const {
    const Pixels pixels = kPixelsOf(image);
    const Pixels candidates = kPixelsOf(source);
    Array<float> distances(static_cast<py::ssize_t>(count));
    const std::span<float> found(distances.mutable_data(), distances.size());
    run(threads, progress, [&](const Execution& execution) {
      patches::solve({pixels, candidates, wanted, found, places, {origin.first, origin.second}},
                     static_cast<patches::Algorithm>(method), execution);
    });
    return distances;
  }

  py::array image;
  py::array source;
  Pair origin;
  Pair size;
  /// This and `method` are the numbers of their enumerators.
  int metric;
  int stride;
  std::optional<Array<std::int32_t>> at;
  std::optional<Pair> radius;
  Array<std::int32_t> guess;
  Flags mask;
  Flags source_mask;
  int method;
};

py::tuple find_nearest(const Patches& patches, int k, int apart, double epsilon, int threads,
                       const py::object& progress) {
  PatchSearch search = patches.search();
  search.k = k;
  search.apart = apart;
  search.epsilon = epsilon;
  const std::size_t count = patch_count(kPixelsOf(patches.image), search) * k;
  Array<std::int32_t> places(static_cast<py::ssize_t>(2 * count));
  const std::span corners(reinterpret_cast<Place*>(places.mutable_data()), count);
  return py::make_tuple(patches.solve(search, count, corners, threads, progress), places);
}

Array<float> find_costs(const Patches& patches, int threads, const py::object& progress) {
  const auto [down, across] = patches.radius.value();
  const PatchSearch search = patches.search();
  const std::size_t count =
      patch_count(kPixelsOf(patches.image), search) * Shape{2 * down + 1, 2 * across + 1}.area();
  return patches.solve(search, count, std::nullopt, threads, progress);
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
  using Pair = Patches::Pair;
  py::class_<Patches>(module, "Patches")
      .def(py::init<py::array, py::array, Pair, Pair, int, int, std::optional<Array<std::int32_t>>,
                    std::optional<Pair>, Array<std::int32_t>, Flags, Flags, int>())
      .def("nearest", &find_nearest)
      .def("cost_volume", &find_costs);
  module.def("match_template", &score_template);
}

}  // namespace pyfic::bindings
