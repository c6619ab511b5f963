#include "bindings.hpp"

#include <chrono>

namespace pyfic::bindings {

Execution python_execution(int threads, const py::object& progress) {
  using Clock = std::chrono::steady_clock;
  static constexpr auto kInterval = std::chrono::milliseconds(50);
  return {threads, [&progress, due = Clock::now() + kInterval](double done) mutable {
            if (Clock::now() < due) return;  // Taking the GIL can cost milliseconds.
            const py::gil_scoped_acquire acquired;
            if (PyErr_CheckSignals() != 0) throw py::error_already_set();
            if (!progress.is_none()) progress(done);
            due = Clock::now() + kInterval;
          }};
}

}  // namespace pyfic::bindings
