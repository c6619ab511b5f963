#include <pybind11/stl.h>

#include "bindings.hpp"
#include "pyfic/code.hpp"
#include "pyfic/error.hpp"

namespace pyfic::bindings {

// Each is defined in the register_*.cpp of its name.
void register_code(py::module_& module);
void register_codec(py::module_& module);
void register_coder(py::module_& module);
void register_kdtree(py::module_& module);
void register_nearest(py::module_& module);
void register_search(py::module_& module);

}  // namespace pyfic::bindings

PYBIND11_MODULE(_core, module) {
  using namespace pyfic::bindings;
  PYBIND11_NUMPY_DTYPE(pyfic::Map, y, x, height, width, domain_y, domain_x, isometry, scale, offset,
                       error);
  module.attr("MAP_DTYPE") = py::dtype::of<pyfic::Map>();

  auto& decode_error =
      py::register_exception<pyfic::DecodeError>(module, "DecodeError", PyExc_ValueError);
  decode_error.attr("__module__") = "pyfic";
  decode_error.attr("__doc__") = "A file is damaged, truncated, too large or too new.";

  module.def("instruction_set", &pyfic::instruction_set);
  module.def("supported_instruction_sets", &pyfic::supported_instruction_sets);

  register_code(module);
  register_codec(module);
  register_coder(module);
  register_kdtree(module);
  register_nearest(module);
  register_search(module);
}
