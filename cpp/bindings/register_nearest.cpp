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

/// `metric` and `method` are the numbers of their enumerators.
py::tuple find_nearest(const py::array& image, const py::array& source, std::pair<int, int> size,
                       int k, int metric, int stride, const std::optional<Array<std::int32_t>>& at,
                       std::optional<int> radius, int apart, const Flags& mask,
                       const Flags& source_mask, double epsilon, int method, int threads,
                       const py::object& progress) {
  const Pixels pixels = kPixelsOf(image);
  const Pixels candidates = kPixelsOf(source);
  PatchSearch search{size.first,
                     size.second,
                     k,
                     static_cast<Metric>(metric),
                     stride,
                     {},
                     radius,
                     apart,
                     flags_of(mask),
                     flags_of(source_mask),
                     epsilon};
  if (at) search.at = std::span(reinterpret_cast<const Place*>(at->data()), at->size() / 2);
  const std::size_t count = patch_count(pixels, search) * k;
  Array<float> distances(static_cast<py::ssize_t>(count));
  Array<std::int32_t> places(static_cast<py::ssize_t>(2 * count));
  const std::span found(distances.mutable_data(), count);
  const std::span corners(reinterpret_cast<Place*>(places.mutable_data()), count);
  run(threads, progress, [&](const Execution& execution) {
    solve({pixels, candidates, search, found, corners}, static_cast<patches::Algorithm>(method),
          execution);
  });
  return py::make_tuple(distances, places);
}

/// Works in place, on an array that no other thread has.
void score_template(const py::array& image, const py::array& pattern, const Flags& mask,
                    Array<double>& scores, int threads, const py::object& progress) {
  const Pixels pixels = kPixelsOf(image);
  const Pixels wanted = kPixelsOf(pattern);
  const std::span<const std::uint8_t> flags = flags_of(mask);
  const std::span<double> results(scores.mutable_data(), scores.size());
  run(threads, progress, [&](const Execution& execution) {
    match_template(pixels, wanted, flags, results, execution);
  });
}

}  // namespace

void register_nearest(py::module_& module) {
  module.def("nearest", &find_nearest);
  module.def("match_template", &score_template);
}

}  // namespace pyfic::bindings
