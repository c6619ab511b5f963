cmake_minimum_required(VERSION 3.20)
project(pyfic VERSION 0.1.0 LANGUAGES CXX)

option(PYFIC_PYTHON "Build the Python extension" ${SKBUILD})
option(PYFIC_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(third_party/headers.cmake)
add_subdirectory(cpp)
