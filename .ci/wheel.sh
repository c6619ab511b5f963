#!/usr/bin/env bash
# Audits the wheel that run.py built, installs it in a clean environment, and uses it from elsewhere.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

auditwheel repair --wheel-dir "$scratch" build/dist/*.whl
python -m zipfile --list "$scratch"/*manylinux*.whl >"$scratch/contents"
for name in py.typed _core.pyi licenses/LICENSE LICENSE-pocketfft LICENSE-xsimd LICENSE-pybind11; do
  grep -q "/$name " "$scratch/contents" || { echo "the wheel lacks $name"; exit 1; }
done
if grep -E '\.libs/|\.(a|hpp|cmake) ' "$scratch/contents"; then
  echo "the wheel should hold no library but the extension"
  exit 1
fi

cd "$scratch"
python -m venv clean
clean/bin/pip --disable-pip-version-check install --quiet ./*manylinux*.whl
clean/bin/pyfic demo -o picture.png
test -s pyfic-demo.html  # So the explorer's files are in the wheel.
clean/bin/pyfic encode picture.png --psnr 35
clean/bin/pyfic decode picture.pyfic -o copy.png
clean/bin/python - <<'EOF'
from importlib.metadata import version

import numpy as np
from PIL import Image

import pyfic

assert version("pyfic") == pyfic.__version__
error = np.asarray(Image.open("picture.png"), float) - np.asarray(Image.open("copy.png"))
assert 10 * np.log10(255**2 / np.mean(error**2)) >= 35
EOF
