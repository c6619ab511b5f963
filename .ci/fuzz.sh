#!/usr/bin/env bash
# Runs each libFuzzer harness under AddressSanitizer and UBSan.
#
#   .ci/fuzz.sh            a short run from the seeds alone, with a fixed random seed
#   .ci/fuzz.sh SECONDS    that long on each stream, side by side, adding to build/asan/corpus
#
# An input that fails is left in build/asan/findings; pass it to its harness to run it again.
. "$(dirname "$0")/native.bash"

build_with_asan
cd build/asan
if [ $# = 0 ]; then
  corpus=$(mktemp -d) && trap 'rm -r "$corpus"' EXIT
  options=(-seed=1 -max_total_time=10)
else
  corpus=corpus
  options=(-max_total_time="$1")
fi
mkdir -p findings
cpp/fuzz/seeds "$corpus"
# The encoder writes only the newest version. The golden files, less their container, have them all.
for file in ../../tests/golden/picture/*.pyfic; do
  tail -c +7 "$file" | head -c -4 >"$corpus/codec/$(basename "$file")"
done

declare -A jobs
for name in $(ls "$corpus"); do
  "cpp/fuzz/fuzz_$name" "${options[@]}" -timeout=10 -rss_limit_mb=2048 -malloc_limit_mb=256 \
    -artifact_prefix="findings/$name-" "$corpus/$name" >"fuzz_$name.log" 2>&1 &
  jobs[$name]=$!
done
status=0
for name in "${!jobs[@]}"; do
  if wait "${jobs[$name]}"; then
    echo "fuzz_$name: $(grep -w DONE "fuzz_$name.log")"
  else
    tail -n 60 "fuzz_$name.log"
    status=1
  fi
done
exit $status
