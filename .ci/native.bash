# Shared by the scripts that build the core without Python. They need cmake, ninja and the pythran
# wheel's headers, as .ci/run leaves them in .venv, and fetch Debian packages that are missing.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
if [ -d .venv/bin ]; then PATH=$PWD/.venv/bin:$PATH; fi

need() {
  local missing=() root=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  if [ ${#missing[@]} = 0 ]; then return; fi
  if [ "$(id -u)" != 0 ]; then root=(sudo); fi
  "${root[@]}" apt-get update -qq
  "${root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# build NAME [CMAKE OPTIONS]: configures and builds build/NAME.
build() {
  cmake -S . -B "build/$1" -G Ninja --log-level=WARNING -DPYFIC_WERROR=ON \
    -DPython_EXECUTABLE="$(command -v python3)" "${@:2}"
  cmake --build "build/$1" --parallel "$(nproc)" -- --quiet
}

# build_sanitized NAME SANITIZERS [CMAKE OPTIONS]
build_sanitized() {
  # Debian 12's default, Clang 14, cannot compile libstdc++'s ranges; 19 warns inside stable_sort.
  need clang-19 libclang-rt-19-dev llvm-19 doctest-dev
  local flags="-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS -DPYFIC_SANITIZED -Wno-deprecated-declarations"
  build "$1" -DCMAKE_CXX_COMPILER=clang++-19 -DCMAKE_BUILD_TYPE=None -DPYFIC_TESTS=ON \
    -DCMAKE_CXX_FLAGS="$flags -fsanitize=$2 -fno-sanitize-recover=all" "${@:3}"
}

# One build serves the tests and the fuzzers.
build_with_asan() { build_sanitized asan address,undefined -DPYFIC_FUZZ=ON; }

# The instruction sets that this CPU runs.
instruction_sets() {
  if [ "$(uname -m)" = x86_64 ]; then echo sse2; else echo neon; fi
  if grep -qsw asimddp /proc/cpuinfo; then echo dotprod; fi
  if grep -qsw avx2 /proc/cpuinfo; then echo avx2; fi
  if grep -qsw avx512bw /proc/cpuinfo; then echo avx512; fi
}
