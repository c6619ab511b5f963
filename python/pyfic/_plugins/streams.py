"""The streams of a chunk's pictures, which share its `bpp` and keep its missing data."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pyfic import _core
from pyfic._base.warnings import warn
from pyfic._codec.target import Target
from pyfic._pictures import arrays
from pyfic._plugins.missing import Marks

# The values of one picture that are kept exactly.
_Kept: TypeAlias = tuple[int, ...]

# The library that calls a codec runs chunks in parallel itself.
_THREADS = 1
# A stream's header has room for this many exact values.
_MOST_RESERVED = 3
# A lone exact sample takes two or three bytes, so this is generous.
_MOST_BYTES_PER_MARK = 8


@dataclass(frozen=True)
class Stack:
    """A chunk's (H, W, C) pictures, and what its file holds beside their streams."""

    pictures: Sequence[NDArray[Any]]
    target: Target
    marks: Marks
    # Of the whole chunk, padding included.
    pixels: int
    fixed_bytes: int
    bytes_per_stream: int

    def encode(self) -> list[bytes]:
        """Return a stream for each picture."""
        kept = [self.marks.values_in(picture) for picture in self.pictures]
        if self.target.name == "bpp":
            return self._within_bpp(kept)
        streams = self._streams(kept, self._shares_by_size())
        if self.marks.nodata is None and self._is_doubled(kept, streams):
            warn(
                "keeping gaps exactly more than doubles the size of a chunk. The pyfic codec takes "
                "a fill value of 0, and in uint8 a value far from the others, for missing data. If "
                'those are plain data, give it nodata="none"; if not, name the value as nodata'
            )
        return streams

    def _within_bpp(self, kept: list[_Kept]) -> list[bytes]:
        try:
            return self._streams(kept, self._shares_by_size())
        except ValueError:
            # A picture has too little room, but the others may have some to spare.
            fitting, least = self._giving_way(kept)
        needs = np.add(least, self.bytes_per_stream)
        rooms = needs + max(self._spare(least), 0) * self._shares_by_size()
        try:
            streams = self._streams(fitting, rooms / rooms.sum())
        except ValueError as error:
            if not self.marks.named:
                raise
            raise ValueError(f"{error}; {self._why_exact(kept)}") from None
        if lost := {v for old, new in zip(kept, fitting, strict=True) for v in old if v not in new}:
            warn(
                f"bpp={self.target.value:g} is too low to keep the value {_listed(lost)} exactly, "
                "so gaps that have it may turn into readings. Raise bpp, or if that is plain data, "
                'give the pyfic codec nodata="none"'
            )
        return streams

    def _giving_way(self, kept: list[_Kept]) -> tuple[list[_Kept], list[int]]:
        """Return the values that the `bpp` has room for, and each stream's least size with them."""

        @functools.cache
        def least_bytes(index: int, values: _Kept) -> int:
            return _least_bytes(self.pictures[index], values, self.target)

        kept = kept.copy()
        least = [least_bytes(index, values) for index, values in enumerate(kept)]
        # A user who names a value has gaps for certain, and gets an error rather than a loss.
        while not self.marks.named and self._spare(least) <= 0 and any(kept):
            choices = [
                (index, _without(values, value))
                for index, values in enumerate(kept)
                for value in values
            ]
            # The costliest value goes first, so that few need to go.
            index, values = max(choices, key=lambda choice: least[choice[0]] - least_bytes(*choice))
            kept[index], least[index] = values, least_bytes(index, values)
        return kept, least

    def _why_exact(self, kept: list[_Kept]) -> str:
        values = {value for values in kept for value in values}
        reason = f"the missing data ({_listed(values)}) is kept exactly"
        if self.marks.has_zero_fill and 0 not in self.marks.named:
            reason += ". If zeros are plain data, make the array's fill value the same as nodata"
        return reason

    def _is_doubled(self, kept: list[_Kept], streams: list[bytes]) -> bool:
        """Tell whether the values that the user did not name take over half of the file."""
        size = self._file_bytes(map(len, streams))
        marked = sum(
            np.count_nonzero(picture == value)
            for picture, values in zip(self.pictures, kept, strict=True)
            for value in values
            if value not in self.marks.named
        )
        if marked * _MOST_BYTES_PER_MARK < size / 2:
            return False  # This spares most chunks a second encoding.
        plain = self._streams([self.marks.named] * len(kept), self._shares_by_size())
        return size > 2 * self._file_bytes(map(len, plain))

    def _streams(self, kept: list[_Kept], shares: NDArray[np.float64]) -> list[bytes]:
        parts = zip(self.pictures, kept, shares.tolist(), strict=True)
        return [self._stream(picture, values, share) for picture, values, share in parts]

    def _stream(self, picture: NDArray[Any], kept: _Kept, share: float) -> bytes:
        def reserving(values: _Kept) -> bytes:
            return self.target.encode(
                arrays.to_samples(picture),
                reserved=values,
                pixels=share * self.pixels,
                overhead=share * self.fixed_bytes + self.bytes_per_stream,
                threads=_THREADS,
            )

        if len(kept) <= _MOST_RESERVED:
            return reserving(kept)
        # There is one value too many, but one that the picture lacks seldom needs reserving.
        for value in reversed(kept):
            stream = reserving(_without(kept, value))
            if np.array_equal(decode(stream, picture.shape) == value, picture == value):
                return stream
        warn(
            f"the pyfic codec keeps at most {_MOST_RESERVED} values of a picture exactly, so "
            f"{kept[-1]} is coded as plain data, though it lies far from the others"
        )
        return reserving(kept[:_MOST_RESERVED])

    def _shares_by_size(self) -> NDArray[np.float64]:
        sizes = np.array([picture.size for picture in self.pictures], np.float64)
        return sizes / float(sizes.sum())

    def _file_bytes(self, stream_sizes: Iterable[int]) -> int:
        return self.fixed_bytes + sum(size + self.bytes_per_stream for size in stream_sizes)

    def _spare(self, stream_sizes: Iterable[int]) -> float:
        """Return the bytes that the `bpp` leaves over; a lack is negative."""
        return self.target.value * self.pixels / 8 - self._file_bytes(stream_sizes)


def decode(stream: bytes | NDArray[np.uint8], shape: tuple[int, ...]) -> NDArray[Any]:
    """Return the picture, which has this shape."""
    height, width, _ = shape
    data = np.frombuffer(stream, np.uint8)
    return _core.decode(data, height, width, (0, 0, height, width), _THREADS, None)


def _least_bytes(picture: NDArray[Any], kept: _Kept, target: Target) -> int:
    """Return the size of the smallest stream, which the core states when it has no room."""
    samples, reserved = arrays.to_samples(picture), list(kept[:_MOST_RESERVED])
    try:
        stream = _core.encode(
            samples, "bytes", 0, target.effort, _THREADS, None, tune=target.tune, reserved=reserved
        )
    except _core.UnreachableTarget as error:
        return int(error.args[0])
    return len(stream)


def _without(kept: _Kept, value: int) -> _Kept:
    return tuple(other for other in kept if other != value)


def _listed(values: Iterable[int]) -> str:
    return " and ".join(map(str, sorted(values)))
