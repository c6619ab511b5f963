#!/usr/bin/env bash
# On an x86-64 machine: runs the core's tests under qemu, on a CPU without AVX and on ARM64, and
# checks that every instruction set gives the same maps, encoded bytes and decoded pixels.
# With the absolute path of a Python that has pyfic installed, checks that package too.
. "$(dirname "$0")/native.bash"

need qemu-user g++-aarch64-linux-gnu doctest-dev
if [ $# = 1 ]; then
  package=("$1" .ci/package_digests.py)
  mkdir -p build && "${package[@]}" >build/package-digests.txt
  qemu-x86_64 -cpu Nehalem "${package[@]}" | diff build/package-digests.txt -
  echo "the package gives the same results without AVX"
fi

build release -DPYFIC_TESTS=ON
build arm64 -DPYFIC_TESTS=ON --toolchain "$PWD/cpp/tests/aarch64-linux-gnu.cmake"
native=build/release/cpp/tests
arm64=build/arm64/cpp/tests

qemu-x86_64 -cpu Nehalem $native/pyfic_tests --no-intro
qemu-aarch64 $arm64/pyfic_tests --no-intro

$native/pyfic_digests >build/digests.txt
for isa in $(instruction_sets); do PYFIC_ISA=$isa $native/pyfic_digests | diff build/digests.txt -; done
qemu-x86_64 -cpu Nehalem $native/pyfic_digests | diff build/digests.txt -
qemu-aarch64 $arm64/pyfic_digests | diff build/digests.txt -
echo "all $(wc -l <build/digests.txt) results are the same on each"
