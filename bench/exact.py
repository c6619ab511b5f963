"""The exact searches' times."""

from functools import partial

import pyfic
from bench import common


def main() -> None:
    """Print the time of `exact` at each range size."""
    g = common.g_seconds()
    image = common.classic("lena")
    fits = {side: partial(pyfic.fit, image, pyfic.Uniform(side), threads=1) for side in (8, 16, 32)}
    rows = ([side, f"{common.seconds(fit) / g:.3f}"] for side, fit in fits.items())
    common.print_table(f"`exact`, with G = {g:.3f} s", ["side", "G"], rows)
