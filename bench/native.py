"""Figures from counts.cpp, which is compiled with the core when it is first needed."""

import functools
import subprocess
import sys
from pathlib import Path

from bench import common


def peak(kind: str) -> float:
    """Return the CPU's multiply-adds a second, on "floats" or "bytes"."""
    return _ask("peak", kind)


def operations(method: str, plane_side: int, range_side: int) -> int:
    """Return the additions and multiplications that one range takes."""
    return round(_ask("operations", method, str(plane_side), str(range_side)))


def _ask(*words: str) -> float:
    return float(subprocess.check_output([_program(), *words]))


@functools.cache
def _program() -> Path:
    folder = common.ROOT / "build" / "bench"
    cmake = [sys.executable, "-m", "cmake"]
    for arguments in (
        ["-S", str(common.ROOT), "-B", str(folder), f"-DPython_EXECUTABLE={sys.executable}"],
        ["--build", str(folder), "--parallel", "--target", "pyfic_counts"],
    ):
        subprocess.run([*cmake, *arguments], check=True, stdout=sys.stderr)
    return folder / "cpp" / "pyfic_counts"
