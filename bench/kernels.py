"""How near the exact searches come to the CPU's peak, counting the whole of `fit`'s time."""

from functools import partial

import pyfic
from bench import common, native

_LEAF_DOMAINS = 64
_STAGE_SIZE = 16


def main() -> None:
    """Print each search's rate of arithmetic against a loop of nothing else."""
    image = common.classic("baboon")
    pool = image.size // 4
    float_peak, byte_peak = native.peak("floats"), native.peak("bytes")
    rows = [["NumPy's matrix product", "", *_rates(2**34 / common.g_seconds(), float_peak)]]
    for name, side in [
        ("direct", 8),
        ("direct", 32),
        ("radix2-pruned", 16),
        ("radix2-pruned", 32),
        ("sieve", 4),
        ("sieve", 8),
    ]:
        fit = partial(pyfic.fit, image, pyfic.Uniform(side), search=name, threads=1)
        ranges = image.size // side**2
        if name == "direct":
            work, peak = image.size * pool, float_peak
        elif name == "sieve":
            work, peak = fit().counters["stages_compared"] * _LEAF_DOMAINS * _STAGE_SIZE, byte_peak
        else:
            work, peak = ranges * native.operations(name, 256, side) // 2, float_peak
        rows.append(
            [f"`{name}`", f"{side} × {side}", *_rates(work / common.seconds(fit, 10), peak)]
        )
    header = ["kernel", "range", "multiply-adds a nanosecond", "peak", "share"]
    common.print_table("Baboon, one thread", header, rows)


def _rates(rate: float, peak: float) -> list[str]:
    return [f"{rate / 1e9:.0f}", f"{peak / 1e9:.0f}", f"{rate / peak:.0%}"]
