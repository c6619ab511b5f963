#!/usr/bin/env bash
# Runs the core's tests on each instruction set under AddressSanitizer and UBSan, or with the
# argument "thread" under ThreadSanitizer.
. "$(dirname "$0")/native.bash"

case "${1:-address}" in
  address) folder=asan && build_with_asan ;;
  thread) folder=tsan && build_sanitized tsan thread ;;
  *) echo "usage: $0 [address|thread]" >&2 && exit 2 ;;
esac
instruction_sets | xargs -P "$(nproc)" -I{} \
  env PYFIC_ISA={} "build/$folder/cpp/tests/pyfic_tests" --no-intro
