#include <optional>

#include <pybind11/stl.h>

#include "bindings.hpp"
#include "model.hpp"
#include "pyfic/attractor.hpp"
#include "pyfic/code_stream.hpp"
#include "pyfic/fractal_code.hpp"

namespace pyfic::bindings {
namespace {

/// Copies the arrays, so that no Python thread can change them once they have been validated.
FractalCode make_code(const Array<Map>& maps, int height, int width, const py::object& pool,
                      const py::object& quantizer, const std::optional<Array<int>>& labels) {
  FractalCode code{height, width, pool_of(pool), quantizer_of(quantizer), {}, {}};
  code.maps.assign(maps.data(), maps.data() + maps.size());
  if (labels) code.labels.assign(labels->data(), labels->data() + labels->size());
  return code;
}

py::object regions_of(const FractalCode& code) {
  if (code.labels.empty()) return py::none();
  return Array<std::int32_t>({code.height, code.width}, code.labels.data());
}

/// Returns the maps, the labels or None, and the counters.
py::tuple fit_code(const Array<std::uint8_t>& image, const py::object& partition,
                   const py::object& pool, const py::object& quantizer, const py::tuple& search,
                   int threads, const py::object& progress) {
  const GrayView pixels = view_of(image);
  const Method method{partition_of(partition), pool_of(pool), quantizer_of(quantizer),
                      search_of(search)};
  const Fit found = run(threads, progress,
                        [&](const Execution& execution) { return fit(pixels, method, execution); });
  return py::make_tuple(to_array(found.code.maps), regions_of(found.code), found.counters);
}

Array<std::uint8_t> render(const FractalCode& code, int height, int width,
                           std::optional<int> iterations, const std::optional<Array<float>>& start,
                           bool smooths, int threads, const py::object& progress) {
  Array<std::uint8_t> picture({height, width});
  const View<std::uint8_t> view{picture.mutable_data(), height, width, width};
  const Iteration iteration{iterations, start ? view_of(*start) : View<const float>{}, smooths};
  run(threads, progress,
      [&](const Execution& execution) { render_attractor(code, view, iteration, execution); });
  return picture;
}

Array<std::int32_t> labels_of(const FractalCode& code) {
  const auto labels =
      run(1, py::none(), [&](const Execution& /*unused*/) { return range_labels(code); });
  return Array<std::int32_t>({code.height, code.width}, labels.data());
}

Array<std::uint8_t> write(const FractalCode& code) {
  return to_array(
      run(1, py::none(), [&](const Execution& execution) { return write_code(code, execution); }));
}

py::tuple read_size(const Array<std::uint8_t>& stream) {
  const CodeSize size = read_code_size(bytes_of(stream));
  return py::make_tuple(size.height, size.width, size.ranges);
}

py::tuple levels_of(const ScaleOffset& quantizer) {
  return py::make_tuple(quantizer.scale_bits, quantizer.offset_bits, quantizer.max_scale);
}

py::tuple levels_of(const ScaleMean& quantizer) {
  return py::make_tuple(quantizer.scale_bits, quantizer.mean_bits, quantizer.is_signed);
}

/// Returns the maps, the labels or None, the pool's fields, whether the quantizer is a ScaleMean,
/// and its fields.
py::tuple read(const Array<std::uint8_t>& stream) {
  const auto bytes = bytes_of(stream);
  const FractalCode code =
      run(1, py::none(), [&](const Execution& execution) { return read_code(bytes, execution); });
  return py::make_tuple(
      to_array(code.maps), regions_of(code),
      py::make_tuple(code.pool.step, code.pool.wrap, code.pool.isometries, code.pool.shrink,
                     code.pool.radius),
      std::holds_alternative<ScaleMean>(code.quantizer),
      std::visit([](const auto& quantizer) { return levels_of(quantizer); }, code.quantizer));
}

}  // namespace

void register_code(py::module_& module) {
  py::class_<FractalCode>(module, "Code")
      .def(py::init(&make_code))
      .def(
          "validate", [](const FractalCode& code) { validate(code); },
          py::call_guard<py::gil_scoped_release>())
      .def("range_labels", &labels_of)
      .def("render", &render)
      .def("write", &write);
  module.def("fit", &fit_code);
  module.def("read_code_size", &read_size);
  module.def("code_version",
             [](const Array<std::uint8_t>& stream) { return code_version(bytes_of(stream)); });
  module.def("read_code", &read);
}

}  // namespace pyfic::bindings
