"""Shared by the benchmarks of the papers' searches: timed fits, and curves of PSNR against time."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import pyfic
from bench import common
from pyfic._engine.model import Quantizer
from pyfic._engine.search_options import SearchOptions

# The heading of a column of `Trial.speed_ups`.
SPEED_UPS = "over `brute`, `direct`"
# Pairs of a range and a domain that `brute` is timed on.
_BRUTE_PAIRS = 2**25


class Point(NamedTuple):
    """One setting's cost and quality."""

    seconds: float
    psnr: float


@dataclass(frozen=True)
class Trial:
    """A picture and all that `fit` takes but the search. Fits run on one thread."""

    image: NDArray[np.uint8]
    partition: pyfic.Uniform | pyfic.Quadtree
    pool: pyfic.Pool
    quantizer: Quantizer

    def fit(self, search: str | SearchOptions) -> pyfic.FractalCode:
        """Return the search's code."""
        return pyfic.fit(self.image, self.partition, self.pool, self.quantizer, search, threads=1)

    def psnr(self, code: pyfic.FractalCode) -> float:
        """Return the PSNR of the code's attractor."""
        return common.psnr(self.image, code.decode(threads=1))

    def run(self, search: str | SearchOptions) -> tuple[Point, dict[str, int]]:
        """Return the search's time and PSNR, and its counters."""
        codes = []
        seconds = common.seconds(lambda: codes.append(self.fit(search)), budget=0.6)
        return Point(seconds, self.psnr(codes[0])), codes[0].counters

    def race(self, searches: Sequence[str | SearchOptions], rounds: int = 7) -> list[Point]:
        """Return each search's time and PSNR. They take turns, so that their times compare."""
        times = common.race([partial(self.fit, search) for search in searches], rounds)
        return [Point(t, self.psnr(self.fit(s))) for t, s in zip(times, searches, strict=True)]

    def speed_ups(self, seconds: float) -> str:
        """Return a time's speed-up over `brute`, and over `direct`, which has vectors too."""
        return f"{self.brute[0] / seconds:.0f}, {self.direct_seconds / seconds:.1f}"

    @cached_property
    def direct_seconds(self) -> float:
        """The time of `direct`."""
        return self.run("direct")[0].seconds

    @cached_property
    def brute(self) -> tuple[float, int]:
        """The seconds that `brute` takes on a Uniform partition, and the pairs it scores.

        Every range costs it the same, so it runs on evenly spread ones and the figures are scaled.
        """
        maps = self.fit("exact").maps
        boxes = np.column_stack([maps[field] for field in ("y", "x", "height", "width")])
        domains = self.image.size // self.pool.step**2 * self.pool.isometries
        sample = boxes[:: len(boxes) * domains // _BRUTE_PAIRS | 1]
        search = partial(pyfic.match, self.image, sample, None, self.pool, self.quantizer, "brute")
        seconds = common.seconds(partial(search, threads=1), repeats=1)
        if not self.pool.wrap:
            places = (np.array(self.image.shape) - 2 * boxes[0, 2:]) // self.pool.step + 1
            domains = int(places.prod()) * self.pool.isometries
        return seconds * len(boxes) / len(sample), domains * len(boxes)


def tong_and_wong(name: str, partition: pyfic.Uniform | pyfic.Quadtree) -> Trial:
    """Return a classic picture with the pool and the quantizer of Tong and Wong's experiments."""
    return Trial(common.classic(name), partition, pyfic.Pool(2, wrap=False), pyfic.ScaleMean(2, 7))


def seconds_to_reach(curve: Sequence[Point], psnr: float) -> float:
    """Return the least time at which a curve gives `psnr`, interpolated in log time, or inf."""
    times = [point.seconds for point in curve if point.psnr >= psnr]
    for low, high in itertools.pairwise(sorted(curve, key=lambda point: point.psnr)):
        if low.psnr < psnr < high.psnr:
            share = (psnr - low.psnr) / (high.psnr - low.psnr)
            times.append(low.seconds * (high.seconds / low.seconds) ** share)
    return min(times, default=math.inf)


def duration(seconds: float) -> str:
    """Return a time for a table."""
    if seconds == math.inf:
        return "not reached"
    return f"{1000 * seconds:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"
