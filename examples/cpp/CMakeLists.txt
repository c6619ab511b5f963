cmake_minimum_required(VERSION 3.20)
project(pyfic_example LANGUAGES CXX)

find_package(pyfic 0.1 REQUIRED)

add_executable(search_and_decode search_and_decode.cpp)
target_link_libraries(search_and_decode PRIVATE pyfic::core)
