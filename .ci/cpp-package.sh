#!/usr/bin/env bash
# Builds and installs the C++ library, checks its kernels' symbols, and runs the example from
# outside the tree against the installed copy alone.
. "$(dirname "$0")/native.bash"

build release
python3 .ci/kernel_symbols.py build/release

outside=$(mktemp -d) && trap 'rm -r "$outside"' EXIT
cmake --install build/release --prefix "$outside/prefix" >/dev/null
cp -r examples/cpp "$outside/example"
cmake -S "$outside/example" -B "$outside/build" -G Ninja --log-level=WARNING \
  -DCMAKE_PREFIX_PATH="$outside/prefix"
cmake --build "$outside/build" -- --quiet
"$outside/build/search_and_decode"
