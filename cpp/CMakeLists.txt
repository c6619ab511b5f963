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
    target_compile_options(${target} PRIVATE /W3 /utf-8 /bigobj /fp:precise $<$<BOOL:${PYFIC_WERROR}>:/WX>
                                             $<$<CXX_COMPILER_ID:Clang>:/clang:-ffp-contract=off>)
  else()
    # No implicit fused multiply-adds: results must round alike on every CPU.
    target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno -Wall -Wextra
                                             -Wshadow $<$<BOOL:${PYFIC_WERROR}>:-Werror>)
  endif()
  # The trained tables are flat lists.
  target_compile_options(${target} PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-Wno-missing-braces>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC takes the files of a unit for headers. The other options each save seconds of the build.
    target_compile_options(${target} PRIVATE -Wno-subobject-linkage --param=ggc-min-heapsize=600000
                                             --param=ipa-cp-eval-threshold=100000)
  endif()
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" src/*.cpp)
set(kernel_sources ${sources})
list(FILTER kernel_sources INCLUDE REGEX "_kernel\\.cpp$")
list(FILTER sources EXCLUDE REGEX "(_kernel|/pocketfft)\\.cpp$")
if(PYFIC_PYTHON)
  list(FILTER sources EXCLUDE REGEX "/operations\\.cpp$")  # Only C++ callers count operations.
endif()

# Parsing headers and instantiating the standard library are most of a file's compile time, so files
# are compiled together: in two halves, each cut into as many units as keep the cores busy. Private
# names must differ within a half.
set(cores "$ENV{CMAKE_BUILD_PARALLEL_LEVEL}")
if(NOT cores)
  include(ProcessorCount)
  ProcessorCount(cores)
endif()
math(EXPR units "(${cores} + 1) / 2")
set(engine ${sources})
list(FILTER engine INCLUDE REGEX "^src/(engine|workbench)/")
set(rest ${sources})
list(REMOVE_ITEM rest ${engine})
foreach(half IN ITEMS engine rest)
  list(LENGTH ${half} count)
  set(index 0)
  foreach(source IN LISTS ${half})
    math(EXPR unit "${index} * ${units} / ${count}")
    math(EXPR index "${index} + 1")
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${half}_${unit})
  endforeach()
endforeach()

add_library(pyfic_core STATIC ${sources})
add_library(pyfic::core ALIAS pyfic_core)
pyfic_configure(pyfic_core)
set_target_properties(pyfic_core PROPERTIES UNITY_BUILD ${PYFIC_UNITY} UNITY_BUILD_MODE GROUP)
target_compile_features(pyfic_core PUBLIC cxx_std_20)
target_include_directories(pyfic_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(pyfic_core PUBLIC Threads::Threads)

# Every *_kernel.cpp is compiled once per instruction set, into a namespace of that name.
function(pyfic_add_kernels isa)
  add_library(pyfic_${isa} OBJECT ${kernel_sources})
  pyfic_configure(pyfic_${isa})
  set_target_properties(pyfic_${isa} PROPERTIES UNITY_BUILD ${PYFIC_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  # xsimd's narrow batches have the same names under every set of flags, so it is renamed too.
  target_compile_definitions(pyfic_${isa} PRIVATE PYFIC_ISA=${isa} xsimd=xsimd_${isa})
  target_compile_options(pyfic_${isa} PRIVATE ${ARGN})
  target_sources(pyfic_core PRIVATE $<TARGET_OBJECTS:pyfic_${isa}>)
endfunction()

include(CheckCXXSourceCompiles)
check_cxx_source_compiles(
  "#if !defined(__x86_64__) && !defined(_M_X64)\n#error\n#endif\nint main() {}" PYFIC_X86_64)
if(NOT PYFIC_X86_64 AND CMAKE_CXX_COMPILER_ID STREQUAL MSVC)
  # There all NEON vectors are one type, so xsimd's overloads collide.
  # CMake ignores the variable unless CMAKE_GENERATOR is set too, which pip's build does.
  message(FATAL_ERROR "MSVC cannot compile xsimd for ARM64, so use clang-cl.\n"
                      "With CMake, configure a new build folder with -T ClangCL, "
                      "or for Ninja with -DCMAKE_CXX_COMPILER=clang-cl.\n"
                      "With pip, set the environment variable CMAKE_GENERATOR_TOOLSET to ClangCL.")
endif()
pyfic_add_kernels(baseline)
if(PYFIC_X86_64 AND MSVC)
  set(avx2_flags /arch:AVX2)
  set(avx512_flags /arch:AVX512)
elseif(PYFIC_X86_64)
  set(avx2_flags -mavx2 -mfma -mbmi -mbmi2 -mpopcnt)
  # GCC 12 warns about the undefined operands inside its own AVX-512 intrinsics.
  set(avx512_flags ${avx2_flags} -mavx512f -mavx512cd -mavx512dq -mavx512bw -mavx512vl
                   "$<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized;-Wno-maybe-uninitialized>")
endif()
if(PYFIC_X86_64)
  pyfic_add_kernels(avx2 ${avx2_flags})
  # A folder whose kernels are declared slim has none for AVX-512.
  file(GLOB_RECURSE headers RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" src/*.hpp)
  foreach(header IN LISTS headers)
    file(STRINGS "${header}" declarations REGEX "^PYFIC_SLIM_KERNEL")
    get_filename_component(folder "${header}" DIRECTORY)
    if(declarations)
      list(FILTER kernel_sources EXCLUDE REGEX "^${folder}/[^/]+$")
    endif()
  endforeach()
  pyfic_add_kernels(avx512 ${avx512_flags})
endif()

add_library(pyfic_pocketfft OBJECT src/fft/pocketfft.cpp)
pyfic_configure(pyfic_pocketfft)
target_compile_options(pyfic_pocketfft PRIVATE ${avx2_flags})
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=")
  target_compile_options(pyfic_pocketfft PRIVATE -O0) # Optimizing it then takes minutes.
elseif(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # As fast as -O3, in half the time. It inlines as much, so that no AVX2 std::vector is left over.
  set(flags -O2 -fpeel-loops --param=early-inlining-insns=14 --param=max-inline-insns-single=200)
  target_compile_options(pyfic_pocketfft PRIVATE "$<$<CONFIG:Release>:${flags}>")
endif()
target_sources(pyfic_core PRIVATE $<TARGET_OBJECTS:pyfic_pocketfft>)

if(PYFIC_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(pybind11 CONFIG REQUIRED)
  file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cpp)
  pybind11_add_module(_core NO_EXTRAS ${binding_sources})
  pyfic_configure(_core)
  # Nearly all of a binding's compile time is pybind11's own code, and none of it is hot.
  set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(_core PRIVATE $<$<NOT:$<BOOL:${MSVC}>>:-Os>)
  target_link_libraries(_core PRIVATE pyfic::core)
  install(TARGETS _core DESTINATION pyfic COMPONENT python)
else()
  include(install.cmake)
endif()

add_executable(dump_nodes EXCLUDE_FROM_ALL "${PROJECT_SOURCE_DIR}/tools/dump_nodes.cpp")
pyfic_configure(dump_nodes)
target_link_libraries(dump_nodes PRIVATE pyfic::core)

add_executable(pyfic_counts EXCLUDE_FROM_ALL "${PROJECT_SOURCE_DIR}/bench/counts.cpp")
pyfic_configure(pyfic_counts)
target_compile_options(pyfic_counts PRIVATE $<$<NOT:$<BOOL:${MSVC}>>:-march=native>)
target_compile_options(pyfic_counts PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
target_link_libraries(pyfic_counts PRIVATE pyfic::core)

if(PYFIC_TESTS OR PYFIC_FUZZ)
  add_subdirectory(tests)
endif()
if(PYFIC_FUZZ)
  add_subdirectory(fuzz)
endif()
