#include <pybind11/stl.h>

#include "bindings.hpp"
#include "model.hpp"
#include "pyfic/correlate.hpp"
#include "pyfic/search.hpp"

namespace pyfic::bindings {
namespace {

using Options = decltype(Search::options);

/// `layout` is a label image if `is_labels`, and otherwise has a row (y, x, height, width) a range.
py::tuple find(const Array<std::uint8_t>& image, const Array<std::int32_t>& layout, bool is_labels,
               const py::object& python_pool, const py::object& python_quantizer,
               const std::string& name, const Options& options, int threads,
               const py::object& progress) {
  const Pool pool = pool_of(python_pool);
  const Quantizer quantizer = quantizer_of(python_quantizer);
  const GrayView pixels = view_of(image);
  const View<const std::int32_t> rows = view_of(layout);
  if (!is_labels && rows.width != 4) throw py::value_error("a rectangle has four numbers");
  const SearchResult result = run(threads, progress, [&](const Execution& execution) {
    std::vector<Range> ranges = is_labels ? labelled_ranges(rows) : std::vector<Range>(rows.height);
    for (int i = 0; !is_labels && i < rows.height; ++i) {
      ranges[i].box = {rows(i, 0), rows(i, 1), rows(i, 2), rows(i, 3)};
    }
    return find_maps(pixels, ranges, pool, quantizer, {name, options}, execution);
  });
  return py::make_tuple(to_array(result.maps), result.counters);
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
  module.def("find_maps", &find);
  module.def("correlate", &correlation);
}

}  // namespace pyfic::bindings
