# Cross-compiles with the Clang in PyPI's ziglang. The environment's ZIG_TARGET names the target.
if("$ENV{ZIG_TARGET}" MATCHES "windows")
  set(CMAKE_SYSTEM_NAME Windows)
else()
  set(CMAKE_SYSTEM_NAME Darwin)
endif()
set(CMAKE_CXX_COMPILER python3 -m ziglang c++ -target $ENV{ZIG_TARGET})
set(CMAKE_CXX_ARCHIVE_CREATE "python3 -m ziglang ar qcs <TARGET> <OBJECTS>")
set(CMAKE_CXX_ARCHIVE_FINISH "")
set(CMAKE_INSTALL_NAME_TOOL true)
# The first link for a target builds its C++ library, which takes minutes.
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
# Zig would sanitize the tests, which are not optimized, and then fail to link them.
set(CMAKE_CXX_FLAGS_INIT -fno-sanitize=undefined)
