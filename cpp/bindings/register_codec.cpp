#include <array>
#include <string>

#include <pybind11/stl.h>

#include "bindings.hpp"
#include "pyfic/codec.hpp"

namespace pyfic::bindings {
namespace {

Target target_of(const std::string& name, double value) {
  if (name == "quality") return Quality{value};
  if (name == "psnr") return MinPsnr{value};
  if (name != "bytes") throw py::value_error("target must be 'quality', 'bytes' or 'psnr'");
  return MaxBytes{value > 0 ? static_cast<std::size_t>(std::min(value, 0x1p53)) : 0};
}

template <class Value>
py::bytes encode_array(const Array<Value>& samples, const std::string& target, double value,
                       int effort, int threads, const py::object& progress, bool use_maps) {
  if (samples.ndim() != 3) throw py::value_error("samples must have three dimensions");
  const auto side = [&](int axis) {
    return static_cast<int>(std::min<py::ssize_t>(samples.shape(axis), kMaxSide + 1));
  };
  const Layout layout{side(0), side(1), side(2), 8 * sizeof(Value)};
  const EncodeOptions options{target_of(target, value), effort, use_maps};
  const auto stream = run(threads, progress, [&](const Execution& execution) {
    return encode(samples.data(), layout, options, execution);
  });
  return {reinterpret_cast<const char*>(stream.data()), stream.size()};
}

py::array decode_array(const Array<std::uint8_t>& stream, int height, int width,
                       const std::array<int, 4>& region, int threads, const py::object& progress) {
  const Layout layout = read_layout(bytes_of(stream));
  const Rect area{region[0], region[1], region[2], region[3]};
  py::array samples(
      layout.depth == 8 ? py::dtype::of<std::uint8_t>() : py::dtype::of<std::uint16_t>(),
      {area.height, area.width, layout.channels});
  void* target = samples.mutable_data();
  run(threads, progress, [&](const Execution& execution) {
    decode(bytes_of(stream), height, width, area, target, execution);
  });
  return samples;
}

template <class Value>
void register_encode(py::module_& module) {
  module.def("encode", &encode_array<Value>, py::arg("samples").noconvert(), py::arg("target"),
             py::arg("value"), py::arg("effort"), py::arg("threads"), py::arg("progress"),
             py::arg("use_maps") = true);
}

}  // namespace

void register_codec(py::module_& module) {
  static const py::handle kUnreachable =
      py::exception<UnreachableTarget>(module, "UnreachableTarget", PyExc_ValueError).release();
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(std::move(thrown));
    } catch (const UnreachableTarget& error) {
      py::set_error(kUnreachable, py::float_(error.nearest));
    }
  });

  register_encode<std::uint8_t>(module);
  register_encode<std::uint16_t>(module);
  module.def("decode", &decode_array);
  module.def("read_layout", [](const Array<std::uint8_t>& stream) {
    const Layout layout = read_layout(bytes_of(stream));
    return py::make_tuple(layout.height, layout.width, layout.channels, layout.depth);
  });
  module.def("read_maps", [](const Array<std::uint8_t>& stream, int plane, std::size_t most_maps) {
    return to_array(run(1, py::none(), [&](const Execution& execution) {
      return read_maps(bytes_of(stream), plane, most_maps, execution);
    }));
  });
}

}  // namespace pyfic::bindings
