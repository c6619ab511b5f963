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

Array<std::uint8_t> render(const FractalCode& code, int height, int width,
                           std::optional<int> iterations, const std::optional<Array<float>>& start,
                           int threads, const py::object& progress) {
  Array<std::uint8_t> picture({height, width});
  const View<std::uint8_t> view{picture.mutable_data(), height, width, width};
  const Iteration iteration{iterations, start ? view_of(*start) : View<const float>{}};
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

py::tuple fields_of(const ScaleOffset& quantizer) {
  return py::make_tuple(quantizer.scale_bits, quantizer.offset_bits, quantizer.max_scale);
}

py::tuple fields_of(const ScaleMean& quantizer) {
  return py::make_tuple(quantizer.scale_bits, quantizer.mean_bits, quantizer.is_signed);
}

/// Returns the maps, the labels or None, the pool's fields, whether the quantizer is a ScaleMean,
/// and its fields.
py::tuple read(const Array<std::uint8_t>& stream) {
  const auto bytes = bytes_of(stream);
  const FractalCode code =
      run(1, py::none(), [&](const Execution& execution) { return read_code(bytes, execution); });
  py::object labels = py::none();
  if (!code.labels.empty()) {
    labels = Array<std::int32_t>({code.height, code.width}, code.labels.data());
  }
  return py::make_tuple(
      to_array(code.maps), labels,
      py::make_tuple(code.pool.step, code.pool.wrap, code.pool.isometries),
      std::holds_alternative<ScaleMean>(code.quantizer),
      std::visit([](const auto& quantizer) { return fields_of(quantizer); }, code.quantizer));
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
  module.def("read_code_size", &read_size);
  module.def("read_code", &read);
}

}  // namespace pyfic::bindings
