"""Each search's time on one thread, in units of G, and how the two main ones grow."""

import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

import pyfic
from bench import common
from bench.patch_work import photographs

Work = Callable[[], object]

LEAST_SPEEDUP = 1.75
MOST_MEGABYTES = 100

# The peak is read from the kernel's own record, which starts afresh in a new program.
_MEMORY_PROBE = """
import re, sys, pyfic
from bench import common
def megabytes(field):
    return int(re.search(field + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
image = common.classic("baboon")
before = megabytes("VmRSS")
pyfic.fit(image, pyfic.Uniform(int(sys.argv[1])), threads=1)
print(megabytes("VmHWM") - before)
"""


def megabytes(side: int) -> float | None:
    """Return a search's peak memory above the interpreter's, where the system tells."""
    if sys.platform != "linux":
        return None
    command = [sys.executable, "-c", _MEMORY_PROBE, str(side)]
    return float(subprocess.check_output(command, cwd=common.ROOT))


def cases() -> Iterator[tuple[str, float, list[Work]]]:
    """Yield each row's name, the most G that it should take, and its work on each picture."""
    fit = partial(pyfic.fit, threads=1)
    images, lena = common.dozen(), common.classic("lena")
    for side, most in {4: 0.27, 8: 0.2, 16: 0.2, 32: 0.06}.items():
        yield (
            f"`exact`, {side} × {side}",
            most,
            [partial(fit, a, pyfic.Uniform(side)) for a in images],
        )
    radial = np.rint(255 - 0.7 * np.hypot(*(np.indices((512, 512)) - 256))).astype(np.uint8)
    yield "`exact`, on a radial gradient", 1, [partial(fit, radial)]
    yield "`ann`", 0.12, [partial(fit, image, search="ann") for image in images]
    for name, most in {"pyramid": 2, "angular": 2, "histogram": 2, "mae": 1}.items():
        yield f"`{name}`", most, [partial(fit, image, search=name) for image in images]
    setup = pyfic.Quadtree(4, 16, 8), pyfic.Pool(4, False, 8), pyfic.ScaleMean(3, 7), pyfic.Ann(9)
    yield "`Ann(9)`, Lena's quadtree", 0.2, [partial(fit, lena, *setup)]
    yield "decoding that code", 0.015, [partial(fit(lena, *setup).decode, threads=1)]
    yield "`Merged(800)`, Lena", 12, [partial(fit, lena, pyfic.Merged(800))]
    mosaic = np.block([images[3 * row : 3 * row + 3] for row in range(3)])
    for name, most in {"exact": 12, "ann": 2}.items():
        yield (
            f"`{name}`, a mosaic's quadtree",
            most,
            [partial(fit, mosaic, pyfic.Quadtree(), search=name)],
        )
    colours = photographs()
    megapixels = [
        np.vstack([np.hstack(colours[i : i + 2]) for i in (first, first + 2)])
        for first in (0, 4, 8)
    ]
    for name in ("exact", "ann"):
        works: list[Work] = [
            partial(pyfic.encode, rgb, search=name, threads=1) for rgb in megapixels
        ]
        yield f"the fractal coder, `{name}`", 5, works
    yield "`enlarge` by 2", 10, [partial(pyfic.enlarge, rgb, threads=1) for rgb in megapixels]


def twice_at_once(work: Work) -> None:
    """Run two copies side by side, which shows what a second core can give at best."""
    with ThreadPoolExecutor(2) as pool:
        pool.map(lambda _: work(), range(2))


def main() -> bool:
    """Print the tables, and tell whether every target was reached."""
    met = []
    warnings.filterwarnings("ignore", "search .* will take")

    def rows() -> Iterator[list[str]]:
        for name, most, works in cases():
            times, costs = np.transpose([common.cost(work) for work in works])
            met.append(costs.mean() <= most)
            yield [name, f"{1000 * times.mean():.0f}", f"{costs.mean():.3g}", f"{costs.max():.3g}"]

    common.print_table("One thread, 512 × 512", ["work", "ms", "mean in G", "most"], rows())

    images = common.dozen()

    def threads() -> Iterator[list[str]]:
        for name, work in ("exact", pyfic.fit), ("encode", pyfic.encode):
            totals = np.zeros(3)
            for image in images:
                alone, shared = (partial(work, image, threads=n) for n in (1, 2))
                totals += common.race([alone, shared, partial(twice_at_once, alone)], 3)
            one, two, both = totals
            met.append(one / two >= LEAST_SPEEDUP)
            yield [f"`{name}`", f"{one / two:.2f}", f"{2 * one / both:.2f}"]

    common.print_table("Speed over one thread's", ["work", "two threads", "two jobs"], threads())

    peaks = {side: megabytes(side) for side in (4, 8, 16, 32)}
    met.extend((peak or 0) < MOST_MEGABYTES for peak in peaks.values())
    common.print_table(
        "`exact` on Baboon, peak MB above the interpreter's",
        [f"{side} × {side}" for side in peaks],
        [["unknown" if peak is None else f"{peak:.0f}" for peak in peaks.values()]],
    )

    large = common.load(sorted(common.image_path("large").glob("*.png"))[0])

    def growth() -> Iterator[list[str]]:
        for height, width in (500, 500), (1000, 1000), (1250, 2000):
            crop = (large if len(large) < 2000 else large.T)[:height, :width]
            fits = (
                partial(pyfic.fit, crop, pyfic.Quadtree(), search=s, threads=1)
                for s in ("exact", "ann")
            )
            yield [f"{crop.size / 1e6:.2f}", *(f"{common.seconds(fit, 3):.2f}" for fit in fits)]

    common.print_table("`Quadtree()`, seconds", ["megapixels", "`exact`", "`ann`"], growth())
    return all(met)
