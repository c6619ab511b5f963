find_path(PYFIC_DOCTEST_DIR doctest.h PATH_SUFFIXES doctest NO_CMAKE_FIND_ROOT_PATH REQUIRED)

add_library(pyfic_samples STATIC samples.cpp patch_cases.cpp)
pyfic_configure(pyfic_samples)
target_include_directories(pyfic_samples INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(pyfic_samples PUBLIC pyfic::core)

file(GLOB test_sources CONFIGURE_DEPENDS test_*.cpp)
add_executable(pyfic_tests main.cpp ${test_sources})
target_include_directories(pyfic_tests SYSTEM PRIVATE "${PYFIC_DOCTEST_DIR}")
target_compile_definitions(pyfic_tests PRIVATE DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
set_target_properties(pyfic_tests PROPERTIES UNITY_BUILD ${PYFIC_UNITY} UNITY_BUILD_BATCH_SIZE 0)
add_test(NAME core COMMAND pyfic_tests)

add_executable(pyfic_digests digests.cpp)

foreach(program pyfic_tests pyfic_digests)
  pyfic_configure(${program})
  target_link_libraries(${program} PRIVATE pyfic_samples)
  # These only call the core, so optimizing them would cost more time than it saves.
  target_compile_options(${program} PRIVATE $<$<NOT:$<BOOL:${MSVC}>>:-O0>)
endforeach()
