"""Warns of a search that is going to take long."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from pyfic._base.progress import Callback, Progress, reporting
from pyfic._base.warnings import warn
from pyfic._engine.model import Pool

LONG_SECONDS = 30.0
WATCH_SECONDS = 1.0
# Two spells show a steady pace if they differ by no more than this factor.
_STEADY = 1.5
# An estimate is given again if it has grown by this factor.
_MISLEADING = 3
_UNITS = (("days", 86400), ("hours", 3600), ("minutes", 60))


@contextmanager
def watching(
    progress: Progress, search: str, shape: tuple[int, ...], pool: Pool | None
) -> Iterator[Callback]:
    """Yield the core's callback for a search of maps. Without a pool, the effort sets its reach."""
    subject = f"search {search!r} on {shape[1]} x {shape[0]} pixels"
    if pool is None:
        remedy = "a lower effort, or a Pool with a small radius,"
    else:
        remedy = f"a Pool with a {'' if pool.radius is None else 'smaller '}radius or a larger step"
    with reporting(progress, "searching") as callback:
        yield Forecast(subject, remedy, callback)


class Forecast:
    """A progress callback that extrapolates the pace once it is steady, and passes progress on.

    Timing the search itself suits any CPU, load and picture, as no model of its cost could. Its
    stages, such as building an index, each have their own pace.
    """

    def __init__(self, subject: str, remedy: str, callback: Callback | None) -> None:
        self._subject = subject
        self._remedy = remedy
        self._callback = callback
        self._start = time.monotonic()
        # Where the present spell began: the time, the processor's time and the fraction done.
        self._spell = (self._start, time.process_time(), 0.0)
        self._pace = self._told = 0.0

    def __call__(self, done: float) -> None:
        """Take the fraction done."""
        spell = now, work, _ = time.monotonic(), time.process_time(), done
        then, work_then, done_then = self._spell
        # Processor time must pass too, or a short search that was suspended would seem long.
        if done > done_then and min(now - then, work - work_then) >= WATCH_SECONDS:
            last, self._pace, self._spell = self._pace, (now - then) / (done - done_then), spell
            if max(last, self._pace) <= _STEADY * min(last, self._pace):
                self._judge(now - self._start, self._pace * (1 - done))
        if self._callback is not None:
            self._callback(done)

    def _judge(self, spent: float, left: float) -> None:
        if left > LONG_SECONDS and spent + left > _MISLEADING * self._told:
            self._told = spent + left
            warn(
                f"{self._subject} will take an estimated {duration(self._told)}; "
                f"{self._remedy} would be much faster"
            )


def duration(seconds: float) -> str:
    """Return a time in the largest unit of which it has at least two."""
    unit, length = next((unit for unit in _UNITS if seconds >= 2 * unit[1]), ("seconds", 1))
    return f"{seconds / length:.0f} {unit}"
