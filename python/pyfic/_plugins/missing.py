"""The values that mark missing data in a chunk: those that the user names, and those implied."""

import numbers
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pyfic._base import checks

NoData: TypeAlias = int | Literal["none"] | None

# An 8-bit value this far beyond all the others is taken for a mark.
_SENTINEL_GAP = 16


def checked_nodata(nodata: object) -> NoData:
    """Return a codec's `nodata` option as JSON can hold it."""
    if isinstance(nodata, str):
        if nodata != "none":
            raise ValueError(f'nodata must be an integer or "none", not {nodata!r}')
        return "none"
    return None if nodata is None else checks.integer("nodata", nodata, 0, 65535)


@dataclass(frozen=True)
class Marks:
    """What is known of a chunk's missing data."""

    nodata: NoData
    # The `nodata`, and a fill value other than 0.
    named: tuple[int, ...]
    # Zarr's fill value is 0 by default, so it does not show that the user chose it.
    has_zero_fill: bool

    @classmethod
    def of(cls, dtype: np.dtype[Any], nodata: NoData, fill_value: Any) -> "Marks":
        """Return the marks of a chunk of this dtype."""
        most = np.iinfo(dtype).max
        named = set()
        if isinstance(nodata, int):
            if nodata > most:
                raise ValueError(f"nodata={nodata} does not fit the chunk's {dtype.name}")
            named.add(nodata)
        is_sample = isinstance(fill_value, numbers.Real) and float(fill_value).is_integer()
        if is_sample and 0 < fill_value <= most:
            named.add(int(fill_value))
        return cls(nodata, tuple(sorted(named)), bool(is_sample and fill_value == 0))

    def values_in(self, picture: NDArray[Any]) -> tuple[int, ...]:
        """Return the values to keep exactly, the surest first.

        In 16 bits the core finds values far from the data itself.
        """
        if self.nodata == "none":
            return self.named
        values = [*self.named, 0] if self.has_zero_fill else [*self.named]
        if picture.itemsize == 1:
            values += _sentinels(picture)
        return tuple(dict.fromkeys(values))


def _sentinels(picture: NDArray[Any]) -> list[int]:
    """Return the least and the greatest value, each if it lies far from the next."""
    used = np.flatnonzero(np.bincount(picture.ravel()))
    return [
        int(end)
        for end, rest in ((used[0], used[1:]), (used[-1], used[:-1]))
        if rest.size and np.abs(rest - end).min() >= _SENTINEL_GAP
    ]
