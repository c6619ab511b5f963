"""Warns of an exhaustive search that is going to take long."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from pyfic._base.progress import Callback, Progress, reporting
from pyfic._base.warnings import warn
from pyfic._engine.model import Pool

LONG_SECONDS = 30.0
WATCH_SECONDS = 1.0
# These look at a small part of the pool, so their time does not grow with the square of the area.
_SELECTIVE = ("ann", "saupe", "histogram")
_UNITS = (("days", 86400), ("hours", 3600), ("minutes", 60))


@contextmanager
def watching(
    progress: Progress, search: str, shape: tuple[int, ...], pool: Pool
) -> Iterator[Callback | None]:
    """Yield the core's callback for a search."""
    is_exhaustive = search not in _SELECTIVE and pool.radius is None
    with reporting(progress, "searching") as callback:
        yield Forecast(search, shape, callback) if is_exhaustive else callback


class Forecast:
    """A progress callback that extrapolates the rate of the first second, and passes progress on.

    Timing the search itself suits any CPU, load and picture, as no model of its cost could.
    """

    def __init__(self, search: str, shape: tuple[int, ...], callback: Callback | None) -> None:
        self._subject = f"search {search!r} on {shape[1]} x {shape[0]} pixels"
        self._callback = callback
        self._start = time.monotonic()
        self._start_work = time.process_time()
        self._first: tuple[float, float] | None = None
        self._has_warned = False

    def __call__(self, done: float) -> None:
        """Take the fraction done."""
        now = time.monotonic()
        if self._first is None:
            # The time before the first step goes to preparing the pool, at its own pace.
            self._first = (now, done) if done > 0 else None
        elif not self._has_warned and self._has_seen_enough(
            now - self._first[0], done - self._first[1]
        ):
            pace = (now - self._first[0]) / (done - self._first[1])
            if pace * (1 - done) > LONG_SECONDS:
                self._has_warned = True
                warn(
                    f"{self._subject} is exhaustive, and will take an estimated "
                    f"{duration(now - self._start + pace * (1 - done))}; search='ann', a larger "
                    "Pool step or pyfic.encode would be much faster"
                )
        if self._callback is not None:
            self._callback(done)

    def _has_seen_enough(self, seconds: float, progress: float) -> bool:
        # Processor time must pass too, or a short search that was suspended would seem long.
        return (
            progress > 0 and min(seconds, time.process_time() - self._start_work) >= WATCH_SECONDS
        )


def duration(seconds: float) -> str:
    """Return a time in the largest unit of which it has at least two."""
    unit, length = next((unit for unit in _UNITS if seconds >= 2 * unit[1]), ("seconds", 1))
    return f"{seconds / length:.0f} {unit}"
