#pragma once

#include <functional>
#include <string_view>
#include <vector>

namespace pyfic {

/// How a long call runs. Results never depend on it.
struct Execution {
  int threads = 1;
  /// Called often, on the calling thread, with the fraction done. Throw from it to cancel.
  std::function<void(double)> progress = nullptr;

  /// The same threads, with progress 0..1 reported as `from`..`to`. Must not outlive this object.
  [[nodiscard]] Execution stage(double from, double to) const;
};

/// The instruction sets that this CPU can run, slowest first: sse2, avx2, avx512; or neon, dotprod.
std::vector<std::string_view> supported_instruction_sets();

/// The one in use: the fastest, unless the environment variable PYFIC_ISA names another.
std::string_view instruction_set();

}  // namespace pyfic
