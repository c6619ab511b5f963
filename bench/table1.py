"""Table 1 of Hartenstein and Saupe, and their figure for isometries."""

from collections.abc import Iterator
from functools import partial

import pyfic
from bench import common, native
from bench.trials import SPEED_UPS, Trial

COUNTED = ["brute", "radix2", "radix2-pruned"]
# Thousands of operations for one range, by the image's side and the range's.
PAPER = {
    (256, 4): (524, 1507, 929),
    (256, 8): (2097, 1507, 976),
    (256, 16): (8388, 1507, 1036),
    (256, 32): (33554, 1507, 1139),
    (512, 4): (2097, 6684, 3837),
    (512, 8): (8388, 6684, 4009),
    (512, 16): (33554, 6684, 4193),
    (512, 32): (134217, 6684, 4408),
}


def operation_rows() -> Iterator[list[str]]:
    """Yield our counts, with the paper's in brackets."""
    for (image_side, side), theirs in PAPER.items():
        ours = [native.operations(name, image_side // 2, side) // 1000 for name in COUNTED]
        yield [
            str(image_side),
            f"{side} × {side}",
            *(f"{our} ({their})" for our, their in zip(ours, theirs, strict=True)),
            f"{ours[0] / ours[2]:.2f} ({theirs[0] / theirs[2]:.2f})",
        ]


def time_rows() -> Iterator[list[str]]:
    """Yield the times of whole searches."""
    lena = common.classic("lena")
    for side in (8, 16, 32):
        trial = Trial(lena, pyfic.Uniform(side), pyfic.Pool(), pyfic.ScaleOffset())
        others = ["direct", "fft", "radix2", "radix2-pruned"]
        times = [trial.brute[0], *(trial.run(name)[0].seconds for name in others)]
        yield [
            f"{side} × {side}",
            *(f"{time:.3g}" for time in times),
            f"{times[0] / times[-1]:.0f}, {times[1] / times[-1]:.1f}",
        ]


def isometry_rows() -> Iterator[list[str]]:
    """Yield what eight isometries cost against one."""
    fit = partial(pyfic.fit, common.classic("lena"), pyfic.Uniform(32), threads=1)
    for name in ("fft", "radix2", "radix2-pruned"):
        one, eight = common.race(
            [partial(fit, pyfic.Pool(isometries=n), search=name) for n in (1, 8)]
        )
        yield [f"`{name}`", f"{one:.3f}", f"{eight:.3f}", f"{eight / one:.1f}× (5)"]


def main() -> None:
    """Print the tables."""
    common.print_table(
        "Thousands of operations for one range (the paper's)",
        ["image", "range", *(f"`{name}`" for name in COUNTED), "speed-up"],
        operation_rows(),
    )
    common.print_table(
        "Seconds for Lena",
        [
            "range",
            "`brute`",
            "`direct`",
            "`fft`",
            "`radix2`",
            "`radix2-pruned`",
            SPEED_UPS,
        ],
        time_rows(),
    )
    common.print_table(
        "Seconds for Lena at 32 × 32",
        ["search", "one isometry", "eight", "ratio (the paper's)"],
        isometry_rows(),
    )
