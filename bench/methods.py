"""Whether `exact` picks well: its time beside each single method's."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import pyfic
from bench import common

METHODS = ["exact", "sieve", "direct", "radix2-pruned"]
MOST_RATIO = 1.1
CASES = [
    *((side, pyfic.Pool()) for side in (4, 6, 8, 10, 12, 16, 32, 64)),
    *((side, pyfic.Pool(isometries=8)) for side in (4, 8, 16, 32)),
    *((side, pyfic.Pool(step=8, isometries=8)) for side in (4, 8, 16, 32)),
]


def main() -> bool:
    """Print the table, and return whether `exact` was always near the best."""
    lena, baboon = common.classic("lena"), common.classic("baboon")
    image = np.hstack([lena[:, 256:], baboon[:, :256]])
    ratios = []

    def rows() -> Iterator[list[str]]:
        for side, pool in CASES:
            # A transform for each of so many small ranges would take most of the run.
            names = METHODS[:-1] if side * side < 32 * pool.isometries else METHODS
            names = [name for name in names if name != "sieve" or side <= 16 or pool.step > 2]
            fit = partial(pyfic.fit, image, pyfic.Uniform(side), pool, threads=1)
            times = common.race([partial(fit, search=name) for name in names], rounds=3)
            ratios.append(times[0] / min(times[1:]))
            cells = {name: f"{1000 * time:.0f}" for name, time in zip(names, times, strict=True)}
            yield [
                f"{side} × {side}",
                str(pool.step),
                str(pool.isometries),
                *(cells.get(name, "") for name in METHODS),
                f"{ratios[-1]:.2f}",
            ]

    common.print_table(
        "Milliseconds on half of Lena beside half of Baboon",
        ["range", "step", "isometries", *(f"`{name}`" for name in METHODS), "`exact` / best"],
        rows(),
    )
    return max(ratios) <= MOST_RATIO
