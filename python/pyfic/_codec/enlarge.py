"""Enlarging by self-similarity."""

from typing import Any

from numpy.typing import NDArray

from pyfic import _core, _pictures
from pyfic._base import checks, limits
from pyfic._base.progress import Callback, Progress, reporting
from pyfic._pictures import ImageLike, Picture, arrays

MAX_FACTOR = 8


def enlarge(
    image: ImageLike,
    factor: float = 2,
    *,
    frame: int | None = None,
    threads: int | None = None,
    max_pixels: int | None = None,
    progress: Progress = None,
) -> NDArray[Any]:
    """Enlarge a picture, taking the detail of each small block from its larger likenesses.

    Parameters
    ----------
    image : ndarray, PIL image, path or binary file
        Anything that `encode` takes.
    factor : float
        1 to 8. Sides are rounded to the nearest pixel.
    frame, threads, progress
        As for `encode`.
    max_pixels : int, optional
        Refuse a larger result. The default is PYFIC_MAX_PIXELS in the environment, else 2**28.

    Returns
    -------
    ndarray
        As from `decode`: uint8 or uint16, with the picture's channels. `pyfic enlarge` also keeps
        a file's metadata.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> pyfic.enlarge(np.zeros((20, 30, 4), np.uint16), 2.5).shape
    (50, 75, 4)
    """
    factor = checks.real("factor", factor, 1, MAX_FACTOR)
    threads = checks.thread_count(threads)
    with reporting(progress, "enlarging") as callback:
        picture = _pictures.load(image, frame, max_pixels)
        large = enlarge_picture(picture, factor, threads, max_pixels, callback)
    return arrays.without_lone_channel(large.samples)


def enlarge_picture(
    picture: Picture, factor: float, threads: int, max_pixels: int | None, progress: Callback | None
) -> Picture:
    """Return a loaded picture, enlarged, with its metadata."""
    height, width = limits.scaled_sides(picture.samples.shape[0], picture.samples.shape[1], factor)
    limits.check_output(f"a factor of {factor:g}", height, width, max_pixels)
    samples = _core.enlarge(picture.samples, height, width, threads, progress)
    return Picture(samples, picture.metadata)
