"""What a radius does to the time of `fit`."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import pyfic
from bench import common


def main() -> None:
    """Print the table."""
    image = common.dozen()[0]

    def rows() -> Iterator[list[object]]:
        for radius in (4, 16, 64):
            near = pyfic.Pool(radius=radius)
            fits = (
                partial(pyfic.fit, np.tile(image, (n, n)), pool=near, threads=1) for n in (1, 2)
            )
            yield [radius, *(f"{1000 * common.seconds(fit):.0f}" for fit in fits)]

    common.print_table("`fit` with a radius, ms", ["radius", "512 × 512", "1024 × 1024"], rows())
