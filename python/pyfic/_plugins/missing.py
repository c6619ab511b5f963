"""The values that mark missing data in a chunk: those stated, and those guessed."""

import contextlib
import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyfic import _core
from pyfic._base import checks
from pyfic._codec.target import Target
from pyfic._pictures.arrays import Samples

# An 8-bit value this far beyond all the others may be a mark.
_SENTINEL_GAP = 16
# A region costs only its outline, where scattered samples cost bits each.
_SAMPLES_PER_CHEAP_BYTE = 64
_TRIFLING_BYTES = 48
# What else a guess may add: an eighth to the bytes, or where those are fixed, to the squared error.
_TOLERATED_GROWTH = 1.125


def checked_nodata(nodata: object) -> int | None:
    """Return a codec's `nodata` option as JSON can hold it."""
    return None if nodata is None else checks.integer("nodata", nodata, 0, 65535)


@dataclass(frozen=True)
class Marks:
    """What is known of a chunk's missing data."""

    stated: tuple[int, ...]
    # Zarr's fill value is 0 unless the user states one, so that is no more than a hint.
    has_zero_fill: bool
    may_guess: bool

    @classmethod
    def of(cls, dtype: np.dtype[Any], nodata: int | None, fill_value: Any) -> "Marks":
        """Return the marks of a chunk of this dtype."""
        most = np.iinfo(dtype).max
        if nodata is not None and nodata > most:
            raise ValueError(f"nodata={nodata} does not fit the chunk's {dtype.name}")
        stated = set() if nodata is None else {nodata}
        is_sample = isinstance(fill_value, numbers.Real) and float(fill_value).is_integer()
        if is_sample and 0 < fill_value <= most:
            stated.add(int(fill_value))
        return cls(tuple(sorted(stated)), bool(is_sample and fill_value == 0), nodata is None)

    def guesses(self, picture: Samples) -> list[int]:
        """Return the other values that may be marks. In 16 bits the core finds far ones itself."""
        if not self.may_guess:
            return []
        values = {0} if self.has_zero_fill else set()
        if picture.itemsize == 1:
            used = np.flatnonzero(np.bincount(picture.ravel()))
            for end, rest in (used[0], used[1:]), (used[-1], used[:-1]):
                if rest.size and np.abs(rest - end).min() >= _SENTINEL_GAP:
                    values.add(int(end))
        return sorted(values - set(self.stated))[: 3 - len(self.stated)]


def encode(picture: Samples, marks: Marks, target: Target, pixels: float, overhead: float) -> bytes:
    """Return a picture's stream, in which the stated marks are exact, and the cheap guesses."""

    def reserving(values: Sequence[int]) -> bytes:
        # The library that calls a codec runs chunks in parallel itself.
        return target.encode(picture, reserved=values, pixels=pixels, overhead=overhead, threads=1)

    room = target.value * pixels / 8 - overhead if target.name == "bpp" else np.inf
    guesses = marks.guesses(picture)
    regions = [value for value in guesses if _is_region(picture == value, room / 2)]
    kept, stream = [*marks.stated, *regions], None
    if regions:
        with contextlib.suppress(ValueError):
            stream = reserving(kept)
    if stream is None:
        kept = list(marks.stated)
        stream = _explaining(reserving, kept)

    def is_cheap(trial: bytes, plain: bytes) -> bool:
        if target.name == "bpp":
            errors = [_squared_error(picture, coded) for coded in (trial, plain)]
            return errors[0] <= _TOLERATED_GROWTH * errors[1]
        return len(trial) <= _TOLERATED_GROWTH * len(plain) + _TRIFLING_BYTES

    for value in [value for value in guesses if value not in kept]:
        with contextlib.suppress(ValueError):
            trial = reserving([*kept, value])
            if is_cheap(trial, stream):
                kept, stream = [*kept, value], trial
    return stream


def _explaining(reserving: Callable[[Sequence[int]], bytes], stated: list[int]) -> bytes:
    try:
        return reserving(stated)
    except ValueError as error:
        if not stated:
            raise
        values = " and ".join(map(str, stated))
        raise ValueError(f"{error}; the missing data ({values}) is kept exactly") from None


def _is_region(mask: NDArray[np.bool_], most_bytes: float) -> bool:
    """Tell whether keeping these samples costs little in itself."""
    count = np.count_nonzero(mask)
    if count == 0:
        return True
    # With the marked samples set aside, the planes are flat and cost nothing.
    cost = len(_core.encode(mask.view(np.uint8), "quality", 0, 1, 1, None, reserved=[1]))
    cheap = _TRIFLING_BYTES + min(count, mask.size - count) / _SAMPLES_PER_CHEAP_BYTE
    return bool(cost <= min(cheap, most_bytes))


def _squared_error(picture: Samples, stream: bytes) -> float:
    height, width, _ = picture.shape
    data = np.frombuffer(stream, np.uint8)
    decoded = _core.decode(data, height, width, (0, 0, height, width), 1, None)
    return float(np.square(decoded.astype(np.float64) - picture).sum())
