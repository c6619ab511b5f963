# Installs the headers and the library for find_package(pyfic), as the target pyfic::core.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/pyfic")
set(generated "${CMAKE_CURRENT_BINARY_DIR}/pyfic")
set_target_properties(pyfic_core PROPERTIES EXPORT_NAME core)
file(WRITE "${generated}Config.cmake" [[
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include("${CMAKE_CURRENT_LIST_DIR}/pyficTargets.cmake")
]])
write_basic_package_version_file("${generated}ConfigVersion.cmake" COMPATIBILITY AnyNewerVersion)

install(TARGETS pyfic_core EXPORT pyficTargets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY include/pyfic TYPE INCLUDE)
file(GLOB notices "${PROJECT_SOURCE_DIR}/LICENSE" "${PROJECT_SOURCE_DIR}/third_party/LICENSE-*")
install(FILES ${notices} TYPE DOC)
install(EXPORT pyficTargets NAMESPACE pyfic:: DESTINATION "${package_dir}")
install(FILES "${generated}Config.cmake" "${generated}ConfigVersion.cmake"
        DESTINATION "${package_dir}")
