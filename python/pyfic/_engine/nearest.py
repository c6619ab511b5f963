"""Patch search by plain distances, for other people's tools."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfic._base import checks, limits
from pyfic._base.progress import Progress
from pyfic._engine.patch_search import PatchSearch, length
from pyfic._pictures import ImageLike


def nearest(
    image: ImageLike,
    size: int | tuple[int, int],
    source: ImageLike | None = None,
    *,
    k: int = 1,
    metric: str = "ssd",
    stride: int = 1,
    at: ArrayLike | None = None,
    radius: int | tuple[int, int] | None = None,
    guess: ArrayLike | None = None,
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
    radius : int or (ry, rx), optional
        A candidate's corner lies within ry rows and rx columns of the centre of the patch's
        window. Either may be 0. By default every patch of the source is a candidate.
    guess : array_like of int, optional
        The offset dy, dx from a patch's corner to its window's centre: one pair for all, or the
        patches' shape and then 2. It needs a `radius`. A window may lie outside the source.
    apart : int
        With (dy, dx) from the patch itself to a candidate, ``max(|dy|, |dx|) >= apart``. By
        default a patch can find itself.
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
        Of shape (rows, columns, k), or (n, k) with `at`; least first. Ties go to the
        candidate nearest the window's centre, then in raster order.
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
    search = PatchSearch(
        image,
        size,
        source,
        metric=metric,
        stride=stride,
        at=at,
        radius=radius,
        guess=guess,
        mask=mask,
        source_mask=source_mask,
    )
    k = checks.integer("k", k, 1, limits.MAX_SIDE)
    limits.check_results(math.prod(search.shape) * k, "k")
    choices = k, length("apart", apart, 0), checks.real("epsilon", epsilon, 0)
    advice = _advice(radius, metric, mask, epsilon)
    with search.execution("nearest", advice, threads, progress) as execution:
        distances, places = search.nearest(*choices, execution)
    return distances.reshape(*search.shape, k), places.reshape(*search.shape, k, 2)


def cost_volume(
    image: ImageLike,
    size: int | tuple[int, int],
    source: ImageLike | None = None,
    *,
    radius: int | tuple[int, int],
    guess: ArrayLike | None = None,
    metric: str = "ssd",
    stride: int = 1,
    at: ArrayLike | None = None,
    mask: ArrayLike | None = None,
    source_mask: ArrayLike | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> NDArray[np.float32]:
    """Return, for each patch of a picture, the distance of every candidate in its window.

    The arguments are those of `nearest`. The result may hold up to 2**28 numbers, or the pixel
    limit if that is more.

    Returns
    -------
    ndarray of float32
        Of shape (rows, columns, 2 ry + 1, 2 rx + 1), or (n, 2 ry + 1, 2 rx + 1) with `at`. Element
        ``[..., i, j]`` is the distance that `nearest` would report at the window's centre plus
        (i - ry, j - rx), or infinity where there is no candidate.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> before = np.random.default_rng(0).integers(0, 256, (64, 64), np.uint8)
    >>> after = np.roll(before, (9, 1), (0, 1))
    >>> costs = pyfic.cost_volume(before, 16, after, stride=16, radius=2, guess=(8, 0))
    >>> costs.shape, float(costs[1, 1, 3, 3])
    ((4, 4, 5, 5), 0.0)
    """
    search = PatchSearch(
        image,
        size,
        source,
        metric=metric,
        stride=stride,
        at=at,
        radius=radius,
        guess=guess,
        mask=mask,
        source_mask=source_mask,
    )
    if search.radius is None:
        raise TypeError("radius must be one number, or rows and columns, not None")
    window = tuple(2 * reach + 1 for reach in search.radius)
    limits.check_results(max(math.prod(search.shape), 1) * math.prod(window), "radius")
    advice = "a smaller radius or fewer patches"
    with search.execution("cost_volume", advice, threads, progress) as execution:
        return search.cost_volume(execution).reshape(*search.shape, *window)


def _advice(radius: object, metric: str, mask: object, epsilon: float) -> str:
    if radius is not None:
        return "a smaller radius or fewer patches"
    if metric == "sad" or mask is not None:
        return "a radius or fewer patches"
    return f"a radius, fewer patches or {'a larger' if epsilon else 'an'} epsilon"
