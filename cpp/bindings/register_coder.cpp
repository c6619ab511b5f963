#include "model.hpp"
#include "pictures.hpp"
#include "pyfic/coder.hpp"

namespace pyfic::bindings {
namespace {

/// The target's name, the partition, the pool and the quantizer may be None.
py::bytes encode_planes(const Array<std::uint8_t>& samples, const py::object& target, double value,
                        int effort, const py::tuple& search, const py::object& partition,
                        const py::object& pool, const py::object& quantizer, int threads,
                        const py::object& progress) {
  const Layout layout = layout_of(samples);
  CoderOptions options{.search = search_of(search), .effort = effort};
  if (!partition.is_none()) options.partition = partition_of(partition);
  if (!pool.is_none()) options.pool = pool_of(pool);
  if (!quantizer.is_none()) options.quantizer = quantizer_of(quantizer);
  if (!target.is_none()) options.target = target_of(target.cast<std::string>(), value);
  return to_bytes(run(threads, progress, [&](const Execution& execution) {
    return encode_codes(samples.data(), layout, options, execution);
  }));
}

Array<std::uint8_t> decode_planes(const Array<std::uint8_t>& stream, int height, int width,
                                  int threads, const py::object& progress) {
  Array<std::uint8_t> samples({height, width, read_codes_layout(bytes_of(stream)).channels});
  std::uint8_t* target = samples.mutable_data();
  run(threads, progress, [&](const Execution& execution) {
    decode_codes(bytes_of(stream), height, width, target, execution);
  });
  return samples;
}

py::list plane_streams(const Array<std::uint8_t>& stream) {
  py::list planes;
  for (const auto plane : code_streams(bytes_of(stream)))
    planes.append(Array<std::uint8_t>(std::ssize(plane), plane.data(), stream));
  return planes;
}

}  // namespace

void register_coder(py::module_& module) {
  module.def("encode_codes", &encode_planes);
  module.def("decode_codes", &decode_planes);
  module.def("code_streams", &plane_streams);
  module.def("read_codes_layout", [](const Array<std::uint8_t>& stream) {
    return fields_of(read_codes_layout(bytes_of(stream)));
  });
}

}  // namespace pyfic::bindings
