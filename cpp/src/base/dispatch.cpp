#include "base/dispatch.hpp"

#include <xsimd/config/xsimd_cpuid.hpp>

#include "pyfic/execution.hpp"

#if defined(__linux__)
#include <sys/auxv.h>
#elif defined(_WIN32)
// windows.h would leak its macros into the other files of the unit.
extern "C" __declspec(dllimport) int __stdcall IsProcessorFeaturePresent(unsigned long feature);
#endif

namespace pyfic {
namespace {

int choose_instruction_set() {
  const std::vector<std::string_view> supported = supported_instruction_sets();
  const char* forced = std::getenv("PYFIC_ISA");
  if (forced == nullptr || *forced == '\0') return static_cast<int>(supported.size()) - 1;
  const auto found = std::ranges::find(supported, forced);
  if (found != supported.end()) return static_cast<int>(found - supported.begin());
  std::string message = "PYFIC_ISA is '" + std::string(forced) + "', but this CPU runs only";
  for (const std::string_view name : supported) message.append(" ").append(name);
  throw std::invalid_argument(message);
}

}  // namespace

std::vector<std::string_view> supported_instruction_sets() {
#if defined(__x86_64__) || defined(_M_X64)
  const auto cpu = xsimd::available_architectures();
  if (!cpu.fma3_avx2) return {"sse2"};
  if (!cpu.avx512bw || !cpu.avx512dq || !cpu.avx512cd) return {"sse2", "avx2"};
  return {"sse2", "avx2", "avx512"};
#elif defined(__ARM_FEATURE_DOTPROD)  // As on every Mac.
  return {"neon", "dotprod"};
#else
  std::vector<std::string_view> sets{"neon"};
#if defined(__linux__)
  if ((getauxval(AT_HWCAP) & HWCAP_ASIMDDP) != 0) sets.emplace_back("dotprod");
#elif defined(_WIN32)
  constexpr unsigned long kDotProducts = 43;  // PF_ARM_V82_DP_INSTRUCTIONS_AVAILABLE.
  if (IsProcessorFeaturePresent(kDotProducts) != 0) sets.emplace_back("dotprod");
#endif
  return sets;
#endif
}

int instruction_set_index() {
  static const int index = choose_instruction_set();
  return index;
}

std::string_view instruction_set() { return supported_instruction_sets()[instruction_set_index()]; }

}  // namespace pyfic
