#!/usr/bin/env bash
# On an x86-64 machine: runs the core's tests under qemu on a CPU without AVX and on ARM64, and under
# Wine, and checks that each gives the same maps, encoded bytes and decoded pixels. It also compiles
# the core for Windows on ARM64 and for macOS, which nothing here can run.
# With the absolute path of a Python that has pyfic installed, checks that package too.
. "$(dirname "$0")/native.bash"

need qemu-user g++-aarch64-linux-gnu doctest-dev wine wine64
python3 -m pip --disable-pip-version-check install --quiet ziglang
if [ $# = 1 ]; then
  package=("$1" .ci/package_digests.py)
  mkdir -p build && "${package[@]}" >build/package-digests.txt
  qemu-x86_64 -cpu Nehalem "${package[@]}" | diff build/package-digests.txt -
  echo "the package gives the same results without AVX"
fi

# check TITLE BUILD [EMULATOR...]
check() {
  echo "== $1"
  "${@:3}" "build/$2/cpp/tests/pyfic_tests${suffix:-}" --no-intro
  "${@:3}" "build/$2/cpp/tests/pyfic_digests${suffix:-}" | tr -d '\r' | diff build/digests.txt -
}

build_with_zig() { ZIG_TARGET=$1 build "$1" --toolchain "$PWD/.ci/zig.cmake" "${@:2}"; }

build release -DPYFIC_TESTS=ON
build/release/cpp/tests/pyfic_digests >build/digests.txt
for isa in $(instruction_sets); do check "$isa" release env PYFIC_ISA="$isa"; done
check Nehalem release qemu-x86_64 -cpu Nehalem

build arm64 -DPYFIC_TESTS=ON --toolchain "$PWD/.ci/aarch64-linux-gnu.cmake"
# The first must do without sdot unasked, and the second fails unless it finds that it has it.
check "ARM64 without sdot" arm64 qemu-aarch64 -cpu cortex-a53
check "ARM64 with sdot" arm64 env PYFIC_ISA=dotprod qemu-aarch64 -cpu neoverse-n1

build_with_zig x86_64-windows-gnu -DPYFIC_TESTS=ON -DPYFIC_DOCTEST_DIR=/usr/include/doctest
suffix=.exe check Windows x86_64-windows-gnu env WINEDEBUG=-all WINEPREFIX="$PWD/build/wine" wine
echo "all $(wc -l <build/digests.txt) results are the same on each"

for target in aarch64-windows-gnu x86_64-macos.13.3 aarch64-macos.13.3; do
  # With -c not even CMake's probe links, which would first build a C++ library.
  build_with_zig $target -DCMAKE_CXX_FLAGS=-c
  echo "the core compiles for $target"
done
