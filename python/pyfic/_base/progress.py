"""Turns a `progress=` argument into the callback that the core takes."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

Callback: TypeAlias = Callable[[float], object]
Progress: TypeAlias = Callback | bool | None

_BAR_DELAY_SECONDS = 0.5


@contextmanager
def reporting(progress: Progress, label: str) -> Iterator[Callback | None]:
    """Yield the core's callback, or None.

    True draws a bar named `label` if standard error is a terminal. A function is called with the
    fraction done, and with 1.0 when the block ends without an error.
    """
    if progress is None or progress is False:
        yield None
    elif progress is True:
        bar = Bar(label)
        try:
            yield bar.show
        finally:
            bar.clear()
    elif callable(progress):
        yield progress
        progress(1.0)
    else:
        raise TypeError(f"progress must be a function or a bool, not {type(progress).__name__}")


class Bar:
    """A bar on standard error that appears only on a terminal, once the work has proved slow."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._due = time.monotonic() + _BAR_DELAY_SECONDS
        self._tqdm: Any = None

    def show(self, done: float) -> None:
        """Draw the fraction done."""
        if self._tqdm is not None:
            self._tqdm.update(done - self._tqdm.n)
        elif time.monotonic() >= self._due and sys.stderr is not None and sys.stderr.isatty():
            from tqdm import tqdm

            self._tqdm = tqdm(
                desc=self._label,
                total=1.0,
                initial=done,
                leave=False,
                miniters=0,
                bar_format="{l_bar}{bar}| {remaining} left",
            )

    def clear(self) -> None:
        """Erase the bar; the next `show` draws it again."""
        if self._tqdm is not None:
            self._tqdm.close()
            self._tqdm = None
