#include <array>
#include <string>

#include <pybind11/stl.h>

#include "bindings.hpp"
#include "codec/internals.hpp"
#include "enlarge/detail.hpp"
#include "pictures.hpp"
#include "pyfic/enlarge.hpp"

namespace pyfic::bindings {
namespace {

codec::Tools tools_without(const std::string& name) {
  return {.terms = name != "terms",
          .domains = name != "domains",
          .luma_copies = name != "luma copies",
          .terms_over_luma = name != "terms over luma",
          .filter = name != "filter",
          .shades = name != "shades",
          .copies = name != "copies",
          .palettes = name != "palettes"};
}

template <class Value>
py::bytes encode_array(const Array<Value>& samples, const std::string& target, double value,
                       int effort, int threads, const py::object& progress,
                       const std::string& without, const std::optional<std::string>& tune,
                       const std::vector<int>& reserved, std::optional<double> gamma) {
  const Layout layout = layout_of(samples);
  EncodeOptions options{target_of(target, value), effort, true, std::nullopt, reserved, gamma};
  if (tune) options.tune = tune == "eye" ? Tune::kEye : Tune::kPsnr;
  return to_bytes(run(threads, progress, [&](const Execution& execution) {
    return codec::encode_with(tools_without(without), samples.data(), layout, options, execution);
  }));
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
Array<Value> enlarge_array(const Array<Value>& samples, int height, int width, int threads,
                           const py::object& progress) {
  const Layout layout = layout_of(samples);
  Array<Value> large({height, width, layout.channels});
  Value* target = large.mutable_data();
  run(threads, progress, [&](const Execution& execution) {
    enlarge(samples.data(), layout, height, width, target, execution);
  });
  return large;
}

/// The maps' part of enlarging, from which its network is trained.
Array<float> double_plane(const Array<float>& plane) {
  if (plane.ndim() != 2 || plane.size() == 0) throw py::value_error("a plane has two dimensions");
  enlarging::Raster small(static_cast<int>(plane.shape(0)), static_cast<int>(plane.shape(1)));
  std::copy_n(plane.data(), plane.size(), small.values.begin());
  const enlarging::Raster large = run(1, py::none(), [&](const Execution& execution) {
    return double_by_likeness(small, execution);
  });
  return Array<float>({large.height, large.width}, large.values.data());
}

template <class Value>
void register_depth(py::module_& module) {
  module.def("enlarge", &enlarge_array<Value>, py::arg("samples").noconvert(), py::arg("height"),
             py::arg("width"), py::arg("threads"), py::arg("progress"));
  module.def("encode", &encode_array<Value>, py::arg("samples").noconvert(), py::arg("target"),
             py::arg("value"), py::arg("effort"), py::arg("threads"), py::arg("progress"),
             py::arg("without") = "", py::arg("tune") = py::none(),
             py::arg("reserved") = py::list(), py::arg("gamma") = py::none());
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

  register_depth<std::uint8_t>(module);
  register_depth<std::uint16_t>(module);
  module.def("double_by_likeness", &double_plane);
  module.def("decode", &decode_array);
  module.def("read_layout", [](const Array<std::uint8_t>& stream) {
    return fields_of(read_layout(bytes_of(stream)));
  });
  module.def("read_copies", [](const Array<std::uint8_t>& stream) {
    return to_array(run(1, py::none(), [&](const Execution& execution) {
      return read_copies(bytes_of(stream), execution);
    }));
  });
  module.def("read_leaves", [](const Array<std::uint8_t>& stream, int plane, std::size_t most) {
    return to_array(run(1, py::none(), [&](const Execution& execution) {
      return codec::read_leaves(bytes_of(stream), plane, most, execution);
    }));
  });
  module.def("read_maps", [](const Array<std::uint8_t>& stream, int plane, std::size_t most_maps) {
    return to_array(run(1, py::none(), [&](const Execution& execution) {
      return read_maps(bytes_of(stream), plane, most_maps, execution);
    }));
  });
}

}  // namespace pyfic::bindings
