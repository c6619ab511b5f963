#!/usr/bin/env bash
# Runs the formatters' checks and the linters on all Python, JavaScript and C++, and on the workflows.
. "$(dirname "$0")/native.bash"

ruff check
ruff format --check
mypy
python3 .ci/layers.py
need eslint
# A Node.js that is not Debian's does not look there for modules.
NODE_PATH=/usr/share/nodejs eslint --format unix python/pyfic/_cli/explorer
check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
git ls-files -z '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror

cmake -S . -B build/lint -G Ninja --log-level=WARNING -DCMAKE_EXPORT_COMPILE_COMMANDS=ON \
  -DPYFIC_PYTHON=ON -DPython_EXECUTABLE="$(command -v python3)" \
  -Dpybind11_DIR="$(python3 -m pybind11 --cmakedir)"
# A kernel has a command for each instruction set, and clang-tidy would run all of them.
python3 - >build/lint/files <<'EOF'
import json
from pathlib import Path

path = Path("build/lint/compile_commands.json")
commands = {command["file"]: command for command in json.loads(path.read_text())}
path.write_text(json.dumps(list(commands.values())))
print(*commands, sep="\n")
EOF
# libstdc++ 12's stable_sort calls a function that it deprecates; the compiler checks our own calls.
xargs -a build/lint/files -d '\n' -n 1 -P "$(nproc)" clang-tidy --quiet -p build/lint \
  --config-file=.clang-tidy \
  --extra-arg=-Wno-unused-command-line-argument --extra-arg=-Wno-ignored-optimization-argument \
  --extra-arg=-Wno-unknown-warning-option --extra-arg=-Wno-deprecated-declarations
