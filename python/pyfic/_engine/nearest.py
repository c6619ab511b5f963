"""Patch search by plain distances, for other people's tools."""

import math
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
_method = ContextVar("method", default=0)


@contextmanager
def using(method: str) -> Iterator[None]:
    """Make `nearest` use one of METHODS, for tests and benchmarks."""
    token = _method.set(METHODS.index(method))
    try:
        yield
    finally:
        _method.reset(token)


def nearest(
    image: ImageLike,
    size: int | tuple[int, int],
    source: ImageLike | None = None,
    *,
    k: int = 1,
    metric: str = "ssd",
    stride: int = 1,
    at: ArrayLike | None = None,
    radius: int | None = None,
    apart: int = 0,
    mask: ArrayLike | None = None,
    source_mask: ArrayLike | None = None,
    epsilon: float = 0.0,
    threads: int | None = None,
    progress: Progress = None,
) -> tuple[NDArray[np.float32], NDArray[np.int32]]:
    """Find, for each patch of a picture, the k patches of a source that are most like it.

    Parameters
    ----------
    image : array_like, PIL image, path or binary file
        (H, W) or (H, W, channels), of integers or floats, which are taken at their values. An
        array of at most 4 rows and more than 4 channels looks like channels first, and gets a
        warning.
    size : int or (height, width)
    source : optional
        The picture that candidates come from, with as many channels. By default it is `image`.
    k : int
    metric : {"ssd", "sad", "zssd", "ncc"}
        The sum of squared or absolute differences over all channels; "ssd" once each channel's
        mean is taken from each patch; or 1 less the correlation coefficient of those centred
        patches, where a flat patch correlates 0.
    stride : int
        The patches are those that fit, with corners at the multiples of this.
    at : array_like, shape (n, 2), optional
        The patches' corners y, x, in place of `stride`.
    radius, apart : int
        With (dy, dx) from a patch to a candidate, ``apart <= max(|dy|, |dx|) <= radius``. By
        default every patch of the source is a candidate, so a patch finds itself.
    mask : array_like of bool, shape (H, W), optional
        The image's pixels that count. The others may be NaN.
    source_mask : array_like of bool, optional
        A candidate lies wholly on the source's pixels that are true here. The others may be NaN.
    epsilon : float
        0 is exact. Otherwise the j-th distance is at most ``(1 + epsilon)**2`` times the true
        j-th, which makes a search of a whole picture much faster.
    threads : int, optional
        By default, every core. The results do not depend on it.
    progress : callable or bool, optional
        A function to call with the fraction done, or True for a bar on a terminal.

    Returns
    -------
    distances : ndarray of float32
        Of shape (rows, columns, k), or (n, k) with `at`; least first. Ties go to the least
        ``dy**2 + dx**2``, then in raster order.
    places : ndarray of int32
        Of that shape and then 2: each candidate's corner y, x. Where candidates run out, the
        distance is infinite and the place is -1.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> before = np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8)
    >>> after = np.roll(before, (2, -3), (0, 1))
    >>> distances, places = pyfic.nearest(after, 16, before, stride=16, radius=4, metric="sad")
    >>> distances.shape, float(distances[1, 1, 0]), places[1, 1, 0].tolist()
    ((4, 4, 1), 0.0, [14, 19])
    """
    pixels = values.for_core(values.array_of("image", image))
    candidates = pixels if source is None else values.for_core(values.array_of("source", source))
    sides = _sides(size)
    shapes = {"image": pixels.shape} | ({} if source is None else {"source": candidates.shape})
    _check_channels_last(shapes, sides[0])
    k = checks.integer("k", k, 1, limits.MAX_SIDE)
    checks.instance("metric", metric, str, "name")
    if metric not in METRICS:
        raise ValueError(f"metric must be one of {', '.join(METRICS)}, not {metric!r}")
    stride = _length("stride", stride, 1)
    corners = None if at is None else _corners(at)
    if corners is None:
        spare = [max(whole - side, 0) for whole, side in zip(pixels.shape, sides, strict=False)]
        shape = tuple(length // stride + 1 for length in spare)
    else:
        shape, stride = (len(corners),), 1
    limits.check_neighbors(math.prod(shape) * k)
    search = (
        sides,
        k,
        METRICS.index(metric),
        stride,
        corners,
        None if radius is None else _length("radius", radius, 0),
        _length("apart", apart, 0),
        values.flags_of("mask", mask, pixels.shape[:2], "image"),
        values.flags_of("source_mask", source_mask, candidates.shape[:2], "source"),
        checks.real("epsilon", epsilon, 0),
    )
    workers = checks.thread_count(threads)
    subject = f"nearest on {pixels.shape[1]} x {pixels.shape[0]} pixels"
    with reporting(progress, "searching") as callback:
        forecast = Forecast(subject, _advice(radius, metric, mask, epsilon), callback)
        distances, places = _core.nearest(
            pixels, candidates, *search, _method.get(), workers, forecast
        )
    return distances.reshape(*shape, k), places.reshape(*shape, k, 2)


def _length(name: str, value: object, least: int) -> int:
    """Lengths beyond any picture's side all mean the same."""
    return min(checks.integer(name, value, least, _LARGEST), limits.MAX_SIDE + 1)


def _sides(size: Any) -> tuple[int, int]:
    sides = tuple(size) if isinstance(size, tuple | list) or np.ndim(size) == 1 else (size, size)
    if len(sides) != 2:
        raise ValueError(f"size must be a side, or a height and a width, not {size}")
    height, width = (checks.integer("size", side, 1, limits.MAX_SIDE) for side in sides)
    return height, width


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


def _advice(radius: int | None, metric: str, mask: object, epsilon: float) -> str:
    if radius is not None:
        return "a smaller radius or fewer patches"
    if metric == "sad" or mask is not None:
        return "a radius or fewer patches"
    return f"a radius, fewer patches or {'a larger' if epsilon else 'an'} epsilon"
