#!/usr/bin/env bash
# Installs the C++ library, and builds and runs the example outside the tree against that copy alone.
# It reuses the sanitizers' build, to save minutes; the argument "release" makes a user's instead.
. "$(dirname "$0")/native.bash"

if [ "${1:-}" = release ]; then
  folder=release && options=()
  build release
else
  folder=asan && options=(-DCMAKE_CXX_COMPILER=clang++-19 "-DCMAKE_CXX_FLAGS=-fsanitize=address,undefined")
  build_with_asan
fi

outside=$(mktemp -d) && trap 'rm -r "$outside"' EXIT
cmake --install "build/$folder" --prefix "$outside/prefix" >/dev/null
cp -r examples/cpp "$outside/example"
cmake -S "$outside/example" -B "$outside/build" -G Ninja --log-level=WARNING \
  -DCMAKE_PREFIX_PATH="$outside/prefix" "${options[@]}"
cmake --build "$outside/build" -- --quiet
"$outside/build/search_and_decode"
