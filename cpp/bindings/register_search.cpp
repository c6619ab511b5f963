#include <pybind11/stl.h>

#include "bindings.hpp"
#include "model.hpp"
#include "pyfic/correlate.hpp"
#include "pyfic/search.hpp"

namespace pyfic::bindings {
namespace {

Codebook codebook_of(const std::optional<Array<std::uint8_t>>& source, const py::object& pool,
                     const py::object& quantizer) {
  return {source ? view_of(*source) : GrayView{}, pool_of(pool), quantizer_of(quantizer)};
}

Array<Map> match_boxes(const Array<std::uint8_t>& image, const Array<std::int32_t>& boxes,
                       const std::optional<Array<std::uint8_t>>& source, const py::object& pool,
                       const py::object& quantizer, const py::tuple& python_search, int k,
                       int threads, const py::object& progress) {
  const GrayView pixels = view_of(image);
  const Codebook codebook = codebook_of(source, pool, quantizer);
  const Search search = search_of(python_search);
  const View<const std::int32_t> rows = view_of(boxes);
  if (rows.width != 4) throw py::value_error("a rectangle has four numbers");
  return to_array(run(threads, progress, [&](const Execution& execution) {
    std::vector<Range> ranges(rows.height);
    for (int i = 0; i < rows.height; ++i)
      ranges[i].box = {rows(i, 0), rows(i, 1), rows(i, 2), rows(i, 3)};
    return match(pixels, ranges, codebook, search, k, execution).maps;
  }));
}

/// Works in place, on an array that no other thread has.
void score_maps(const Array<std::uint8_t>& image, Array<Map>& maps,
                const std::optional<Array<std::uint8_t>>& source, const py::object& pool,
                const py::object& quantizer, int threads, const py::object& progress) {
  const GrayView pixels = view_of(image);
  const Codebook codebook = codebook_of(source, pool, quantizer);
  const std::span<Map> rows(maps.mutable_data(), static_cast<std::size_t>(maps.size()));
  run(threads, progress,
      [&](const Execution& execution) { score(pixels, rows, codebook, execution); });
}

Array<double> correlation(const Array<double>& image, const Array<double>& block,
                          const std::string& method) {
  const View<const double> plane = view_of(image);
  const View<const double> weights = view_of(block);
  Array<double> result({plane.height, plane.width});
  const View<double> sums{result.mutable_data(), plane.height, plane.width, plane.width};
  run(1, py::none(),
      [&](const Execution& execution) { correlate(plane, weights, method, sums, execution); });
  return result;
}

}  // namespace

void register_search(py::module_& module) {
  module.def("search_names", &search_names);
  module.def("match", &match_boxes);
  module.def("score", &score_maps);
  module.def("correlate", &correlation);
}

}  // namespace pyfic::bindings
