"""The method that `nearest` picks, beside each single one."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import pyfic
from bench import common
from bench.patch_work import another_view, photographs
from pyfic._engine.patch_search import METHODS, using

# The picture's side, its type, the patch's side, and the options. "mask" hides a third.
CASES: list[tuple[int, str, int, dict[str, Any]]] = [
    (512, "uint8", 9, {"at": [(200, 200)], "mask": True}),
    (512, "float32", 9, {"at": [(200, 200)], "mask": True}),
    (512, "uint8", 32, {"at": [(200, 200)], "mask": True}),
    (512, "uint8", 16, {"stride": 64}),
    (512, "uint8", 32, {"stride": 64}),
    (512, "float32", 8, {"stride": 64, "metric": "ncc"}),
    (512, "float32", 32, {"stride": 32, "radius": 32}),
    (512, "float32", 16, {"stride": 16, "radius": 16, "metric": "ncc"}),
    (256, "uint8", 8, {"stride": 8, "k": 8}),
    (256, "uint8", 7, {"stride": 4, "epsilon": 1}),
    (128, "uint8", 7, {}),
    (128, "uint8", 7, {"metric": "ncc"}),
    (128, "float32", 7, {}),
    (96, "float32", 7, {"metric": "zssd", "k": 4}),
]


def timed(method: str, *arguments: Any, **options: Any) -> float:
    """Return a method's seconds, or NaN if it cannot serve."""
    with using(method):
        try:
            return common.seconds(partial(pyfic.nearest, *arguments, **options, threads=1), 3, 0.5)
        except ValueError:
            return np.nan


def rows() -> Iterator[list[object]]:
    """Yield a row for each case."""
    for side, dtype, size, options in CASES:
        source = photographs(side)[0]
        arguments = another_view(source).astype(dtype), size, source.astype(dtype)
        name = ", ".join(f"{key}={value}" for key, value in options.items())
        if "mask" in options:
            options = options | {"mask": np.indices((side, side)).sum(0) % 3 > 0}
        times = [timed(method, *arguments, **options) for method in METHODS]
        figures = ["" if np.isnan(time) else f"{1000 * time:.0f}" for time in times]
        yield [f"{side}, {dtype}", size, name, *figures, f"{times[0] / np.nanmin(times[1:]):.2f}"]


def main() -> None:
    """Print the table."""
    header = ["RGB picture", "patch", "options", *METHODS, "cheapest / best"]
    common.print_table("Milliseconds by method", header, rows())
