"""The arguments that `nearest` and `cost_volume` share, checked and put in the core's terms."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfic import _core
from pyfic._base import checks, limits
from pyfic._base.progress import Progress, reporting
from pyfic._base.warnings import warn
from pyfic._engine import values
from pyfic._engine.forecast import Forecast
from pyfic._engine.maps import whole_numbers
from pyfic._pictures import ImageLike, arrays

METRICS = ("ssd", "sad", "zssd", "ncc")
METHODS = ("cheapest", "windows", "fft", "tree")
_LARGEST = 2**63 - 1
_LONGEST_GUESS = 2**28
# From the farthest guess, this reaches across the largest picture.
_LONGEST_REACH = _LONGEST_GUESS + limits.MAX_SIDE
_method = ContextVar("method", default=0)

Execution = tuple[int, Forecast]
Found = tuple[NDArray[np.float32], NDArray[np.int32]]


@contextmanager
def using(method: str) -> Iterator[None]:
    """Make patch searches use one of METHODS, for tests and benchmarks."""
    token = _method.set(METHODS.index(method))
    try:
        yield
    finally:
        _method.reset(token)


class PatchSearch:
    """Patches, and the windows that their candidates lie in. `shape` is that of the patches."""

    def __init__(
        self,
        image: ImageLike,
        size: Any,
        source: ImageLike | None,
        *,
        metric: str,
        stride: int,
        at: ArrayLike | None,
        radius: Any,
        guess: ArrayLike | None,
        mask: ArrayLike | None,
        source_mask: ArrayLike | None,
    ) -> None:
        self._image = values.array_of("image", image)
        self._source = self._image if source is None else values.array_of("source", source)
        self._sides = _pair("size", size, "a side, or a height and a width", 1, limits.MAX_SIDE)
        given = {"image": self._image} | ({} if source is None else {"source": self._source})
        shapes = {name: (*array.shape, 1)[:3] for name, array in given.items()}
        _check_channels_last(shapes, self._sides[0])
        checks.instance("metric", metric, str, "name")
        if metric not in METRICS:
            raise ValueError(f"metric must be one of {', '.join(METRICS)}, not {metric!r}")
        self._metric = METRICS.index(metric)
        self._stride = length("stride", stride, 1)
        self._corners = None if at is None else _corners(at)
        if self._corners is None:
            sides = zip(self._image.shape, self._sides, strict=False)
            self.shape = tuple(max(whole - side, 0) // self._stride + 1 for whole, side in sides)
        else:
            self.shape = (len(self._corners),)
        self.radius = None
        if radius is not None:
            self.radius = _pair("radius", radius, "one number, or rows and columns", 0, _LARGEST)
        elif guess is not None:
            raise ValueError("guess moves a window, so it needs a radius")
        self._guess = np.empty((0, 2), np.int32) if guess is None else _guess(guess, self.shape)
        self._mask = values.mask_of("mask", mask, self._image.shape[:2], "image")
        self._source_mask = values.mask_of(
            "source_mask", source_mask, self._source.shape[:2], "source"
        )

    def nearest(self, k: int, apart: int, epsilon: float, execution: Execution) -> Found:
        """Return each patch's k distances and places, flat."""
        part = self._part_to_copy()
        top, left = part[0].start, part[1].start
        distances, places = self._for_core(part).nearest(k, apart, epsilon, *execution)
        places = places.reshape(-1, 2)
        if top or left:
            places[places[:, 0] >= 0] += top, left
        return distances, places

    def cost_volume(self, execution: Execution) -> NDArray[np.float32]:
        """Return the distances in each patch's window, flat."""
        return self._for_core(self._part_to_copy()).cost_volume(*execution)

    @contextmanager
    def execution(
        self, name: str, advice: str, threads: int | None, progress: Progress
    ) -> Iterator[Execution]:
        """Yield how the function `name` is to run. `advice` says how to make it faster."""
        workers = checks.thread_count(threads)
        subject = f"{name} on {self._image.shape[1]} x {self._image.shape[0]} pixels"
        with reporting(progress, "searching") as callback:
            yield workers, Forecast(subject, advice, callback)

    def _part_to_copy(self) -> tuple[slice, slice]:
        """Return the rows and columns to hand over.

        An array of another type or layout than the core's must be converted. For a few windows,
        converting all of a large picture would take far longer than searching them.
        """
        whole = np.s_[0:, 0:]
        if self._corners is None or self.radius is None or not len(self._corners):
            return whole
        suit = [values.suits_core(samples) for samples in (self._image, self._source)]
        suit += [m is None or values.suits_core(m, True) for m in (self._mask, self._source_mask)]
        if all(suit):
            return whole
        last_corner = np.subtract(self._image.shape[:2], self._sides)
        room = np.subtract(self._source.shape[:2], self._sides)
        if (self._corners < 0).any() or (self._corners > last_corner).any() or (room < 0).any():
            return whole  # The core refuses these, and names the whole picture's bounds.
        centres = self._corners.astype(int) + (self._guess if len(self._guess) else 0)
        reach = np.minimum(self.radius, _LONGEST_REACH)
        first = np.minimum(self._corners, centres - reach).min(0)
        first = np.maximum(np.minimum(first, room), 0)
        last = np.maximum(self._corners, centres + reach).max(0) + self._sides
        return slice(first[0], last[0]), slice(first[1], last[1])

    def _for_core(self, part: tuple[slice, slice]) -> _core.Patches:
        image = values.for_core(self._image[part])
        source = image if self._source is self._image else values.for_core(self._source[part])
        origin = part[0].start, part[1].start
        corners, radius = self._corners, self.radius
        if corners is not None and any(origin):
            corners = corners - np.array(origin, np.int32)
        if radius is not None:
            radius = min(radius[0], _LONGEST_REACH), min(radius[1], _LONGEST_REACH)
        return _core.Patches(
            image,
            source,
            origin,
            self._sides,
            self._metric,
            self._stride,
            corners,
            radius,
            self._guess,
            None if self._mask is None else values.flags_of(self._mask[part]),
            None if self._source_mask is None else values.flags_of(self._source_mask[part]),
            _method.get(),
        )


def length(name: str, value: object, least: int) -> int:
    """Return a length. Those beyond any picture's side all mean the same."""
    return min(checks.integer(name, value, least, _LARGEST), limits.MAX_SIDE + 1)


def _pair(name: str, value: Any, form: str, least: int, most: int) -> tuple[int, int]:
    is_sequence = isinstance(value, tuple | list) or np.ndim(value) == 1
    numbers = tuple(value) if is_sequence else (value, value)
    if len(numbers) != 2:
        raise ValueError(f"{name} must be {form}, not {value}")
    down, across = (checks.integer(name, number, least, most) for number in numbers)
    return down, across


def _guess(guess: ArrayLike, patches: tuple[int, ...]) -> NDArray[np.int32]:
    expected = f"guess must be one pair dy, dx, or have the patches' shape {(*patches, 2)}"
    try:
        offsets = np.asarray(guess)
    except ValueError:
        raise ValueError(expected) from None
    if offsets.shape not in ((2,), (*patches, 2)):
        raise ValueError(f"{expected}, not {offsets.shape}")
    pairs = whole_numbers("guess", offsets).reshape(-1, 2)
    if len(pairs) and max(int(pairs.max()), -int(pairs.min())) > _LONGEST_GUESS:
        raise ValueError(f"guess must be at most {_LONGEST_GUESS} pixels long each way")
    # Windows that move together can share their sums.
    return pairs[:1] if len(pairs) > 1 and (pairs == pairs[0]).all() else pairs


def _check_channels_last(shapes: dict[str, tuple[int, ...]], patch_height: int) -> None:
    """Warn of channels first, or refuse them if the search would fail anyway.

    Any number of channels is allowed, so such an array may also be a thin strip of many bands.
    """
    suspects = {name: shape for name, shape in shapes.items() if arrays.looks_channels_first(shape)}
    if not suspects:
        return
    advice = "; ".join(arrays.channels_first_advice(*suspect) for suspect in suspects.items())
    if len({shape[2] for shape in shapes.values()}) > 1:
        raise ValueError(f"the image and the source must have as many channels, and {advice}")
    if len(suspects) < len(shapes):
        return  # The other picture shows that there really are so many channels.
    if any(shape[0] < patch_height for shape in suspects.values()):
        raise ValueError(f"a patch of {patch_height} rows does not fit, and {advice}")
    warn(f"{advice}. It is searched as (height, width, channels)")


def _corners(at: ArrayLike) -> NDArray[np.int32]:
    try:
        rows = np.asarray(at)
    except ValueError:
        raise ValueError("at must have rows of two numbers: y, x") from None
    if rows.shape[1:] != (2,) and rows.shape != (0,):
        raise ValueError(f"at must have shape (n, 2), for y, x, not {rows.shape}")
    return whole_numbers("at", rows).reshape(-1, 2)
