#include "bindings.hpp"
#include "model.hpp"
#include "pyfic/merge.hpp"

namespace pyfic::bindings {
namespace {

Array<std::int32_t> merge(const Array<std::uint8_t>& image, int count, const py::object& pool,
                          const py::object& quantizer, int threads, const py::object& progress) {
  const GrayView pixels = view_of(image);
  const Pool domains = pool_of(pool);
  const Quantizer levels = quantizer_of(quantizer);
  const auto labels = run(threads, progress, [&](const Execution& execution) {
    return merge_regions(pixels, count, domains, levels, execution);
  });
  return Array<std::int32_t>({pixels.height, pixels.width}, labels.data());
}

}  // namespace

void register_merge(py::module_& module) { module.def("merge_regions", &merge); }

}  // namespace pyfic::bindings
