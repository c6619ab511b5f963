find_package(Threads REQUIRED)

if(PYFIC_FUZZ)
  # Tracing comparisons is slow, and finds nothing in range-coded data.
  add_compile_options(-fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
  add_compile_definitions(FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
endif()

function(pyfic_configure target)
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/cpp/include"
                                               "${PROJECT_SOURCE_DIR}/cpp/src")
  target_include_directories(${target} SYSTEM PRIVATE "${PYFIC_THIRD_PARTY_DIR}")
  if(MSVC)
    target_compile_options(${target} PRIVATE /W3 /utf-8 /fp:precise $<$<BOOL:${PYFIC_WERROR}>:/WX>)
  else()
    # No implicit fused multiply-adds: results must round alike on every CPU.
    target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno -Wall -Wextra
                                             -Wshadow $<$<BOOL:${PYFIC_WERROR}>:-Werror>)
  endif()
endfunction()

# Parsing headers is most of a fresh build. Compiler caches and clang-tidy cannot use these.
if(CMAKE_CXX_COMPILER_LAUNCHER OR CMAKE_EXPORT_COMPILE_COMMANDS)
  set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
endif()
set(common_headers <algorithm> <array> <cmath> <functional> <map> <mutex> <optional> <span>
                   <stdexcept> <string> <variant> <vector>)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
set(kernel_sources ${sources})
list(FILTER kernel_sources INCLUDE REGEX "_kernel\\.cpp$")
list(FILTER sources EXCLUDE REGEX "_kernel\\.cpp$")

# Optimizing pocketfft's instrumented templates would take minutes.
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
  set_source_files_properties(src/fft/pocketfft_kernel.cpp PROPERTIES COMPILE_OPTIONS -O0
                                                                      SKIP_PRECOMPILE_HEADERS ON)
endif()

add_library(pyfic_core STATIC ${sources})
# With CMAKE_UNITY_BUILD, which the linter and the sanitizers use to save minutes, each folder is one
# translation unit. So private names must differ within a folder.
set_target_properties(pyfic_core PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(RELATIVE_PATH folder)
  string(MAKE_C_IDENTIFIER "${folder}" group)
  set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${group})
endforeach()
add_library(pyfic::core ALIAS pyfic_core)
pyfic_configure(pyfic_core)
target_precompile_headers(pyfic_core PRIVATE ${common_headers})
target_compile_features(pyfic_core PUBLIC cxx_std_20)
target_include_directories(pyfic_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(pyfic_core PUBLIC Threads::Threads)

# Every *_kernel.cpp is compiled once per instruction set, into a namespace of that name.
function(pyfic_add_kernels isa)
  add_library(pyfic_${isa} OBJECT ${kernel_sources})
  pyfic_configure(pyfic_${isa})
  set_target_properties(pyfic_${isa} PROPERTIES UNITY_BUILD OFF)
  target_precompile_headers(pyfic_${isa} PRIVATE <xsimd/xsimd.hpp>)
  # xsimd's narrow batches have the same names under every set of flags, so it is renamed too.
  target_compile_definitions(pyfic_${isa} PRIVATE PYFIC_ISA=${isa} xsimd=xsimd_${isa})
  target_compile_options(pyfic_${isa} PRIVATE ${ARGN})
  target_sources(pyfic_core PRIVATE $<TARGET_OBJECTS:pyfic_${isa}>)
endfunction()

include(CheckCXXSourceCompiles)
check_cxx_source_compiles(
  "#if !defined(__x86_64__) && !defined(_M_X64)\n#error\n#endif\nint main() {}" PYFIC_X86_64)
pyfic_add_kernels(baseline)
if(PYFIC_X86_64 AND MSVC)
  pyfic_add_kernels(avx2 /arch:AVX2)
  pyfic_add_kernels(avx512 /arch:AVX512)
elseif(PYFIC_X86_64)
  set(avx2_flags -mavx2 -mfma -mbmi -mbmi2 -mpopcnt)
  pyfic_add_kernels(avx2 ${avx2_flags})
  pyfic_add_kernels(avx512 ${avx2_flags} -mavx512f -mavx512cd -mavx512dq -mavx512bw -mavx512vl)
  # GCC 12 warns about the undefined operands inside its own AVX-512 intrinsics.
  target_compile_options(pyfic_avx512 PRIVATE
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized -Wno-maybe-uninitialized>)
endif()

if(PYFIC_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)
  file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cpp)
  pybind11_add_module(_core NO_EXTRAS ${binding_sources})
  pyfic_configure(_core)
  # Nearly all of a binding's compile time is pybind11's own code, and none of it is hot.
  set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(_core PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-Os>)
  target_link_libraries(_core PRIVATE pyfic::core)
  install(TARGETS _core DESTINATION pyfic COMPONENT python)
else()
  include(install.cmake)
endif()

add_executable(dump_nodes EXCLUDE_FROM_ALL "${PROJECT_SOURCE_DIR}/tools/dump_nodes.cpp")
pyfic_configure(dump_nodes)
target_link_libraries(dump_nodes PRIVATE pyfic::core)

if(PYFIC_TESTS OR PYFIC_FUZZ)
  add_subdirectory(tests)
endif()
if(PYFIC_FUZZ)
  add_subdirectory(fuzz)
endif()
