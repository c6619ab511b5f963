"""Ma, Au and Liou's rules under each limit on the scale, and their counts of operations."""

from collections.abc import Iterator

import numpy as np

import pyfic
from bench import common
from bench.trials import Trial

# Their 0.45 bits a pixel leave 12 for a position beside 7 + 7 + 3, which is a step of 8.
_POOL = pyfic.Pool(step=8, wrap=False, isometries=8)
_MODIFIED = pyfic.Mae(scale_test=False)
_RULES = (pyfic.Mae(scale_test=False, least_squares=False), _MODIFIED, pyfic.Mae())


def _losses() -> Iterator[list[str]]:
    for name in ("lena", "peppers"):
        for limit in (0.99, 1.5, 2, 4):
            trial = Trial(
                common.classic(name), pyfic.Uniform(8), _POOL, pyfic.ScaleOffset(7, 7, limit)
            )
            best = trial.psnr(trial.fit("exact"))
            losses = [f"{best - trial.psnr(trial.fit(rule)):.2f}" for rule in _RULES]
            held = np.mean(abs(trial.fit(_MODIFIED).maps["scale"]) >= limit * 63 / 64 - 1e-9)
            yield [name, f"{limit:g}", f"{best:.2f}", *losses, f"{held:.0%}"]


def _counts() -> list[list[str]]:
    """The search counts its comparisons, and each takes a fixed number of operations."""
    image = common.classic("lena")[200:344, 200:376]
    code = pyfic.fit(image, pyfic.Uniform(8), pyfic.Pool(1, False, 8), search=_MODIFIED)
    comparisons, ranges, samples = code.counters["coarse_comparisons"], len(code.maps), 64
    normalized = ranges + comparisons // (2 * ranges)
    additions = comparisons * (2 * samples - 1) + normalized * 4 * samples
    return [
        ["multiplications", "1.6e+06", f"{normalized * 2 * samples:.1e}"],
        ["additions", "2.0e+10", f"{additions:.1e}"],
        ["absolute values", "1.0e+10", f"{comparisons * samples:.1e}"],
        ["MB", "0.1", f"{code.counters['index_bytes'] / 1e6:.2f}"],
    ]


def main() -> None:
    """Print the tables."""
    header = ["picture", "limit", "`exact`, dB", "as first given", "as modified", "our default"]
    common.print_table("Loss in dB", [*header, "scales at the limit"], _losses())
    common.print_table("176 × 144 pixels", ["", "the paper", "`mae`"], _counts())
