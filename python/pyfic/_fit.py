"""The workbench's entry point."""

from types import UnionType

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfic import _arguments, _limits
from pyfic._code import FractalCode
from pyfic._model import Pool, Quantizer, ScaleOffset
from pyfic._partitions import Partition, Uniform
from pyfic._progress import Progress, reporting
from pyfic._search import Searcher, SearchOptions, name_and_options


def fit(
    gray: ArrayLike,
    partition: Partition = Uniform(),
    pool: Pool = Pool(),
    quantizer: Quantizer = ScaleOffset(),
    search: str | SearchOptions = "exact",
    *,
    threads: int | None = None,
    progress: Progress = None,
) -> FractalCode:
    """Find a fractal code for one 8-bit grey plane, with every choice explicit.

    Parameters
    ----------
    gray : array_like
        Grey levels from 0 to 255, of shape (height, width).
    partition : Uniform, Quadtree, Regions or Merged
        The ranges.
    pool : Pool
        The domains that a range may use.
    quantizer : ScaleOffset or ScaleMean
        The scales and offsets that a map may have.
    search : str or a search's options
        An exact search gives each range the least quantized collage error in the pool, with ties
        going to the lowest (isometry, domain_y, domain_x). They all return the same maps, and
        "exact" is the fastest.
    threads : int, optional
        By default, every core. The maps do not depend on it.
    progress : callable or bool, optional
        A function to call with the fraction done, or True for a bar on a terminal.

    Returns
    -------
    FractalCode

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> ramp = np.add.outer(np.arange(32), 2 * np.arange(48)).astype(np.uint8)
    >>> code = pyfic.fit(ramp, partition=pyfic.Uniform(8), quantizer=pyfic.ScaleMean(2, 8))
    >>> len(code.maps), set(code.maps["scale"].tolist())
    (24, {0.5})
    """
    image = _grey_plane(gray)
    _check_type("partition", partition, Partition, "Uniform, Quadtree, Regions or Merged")
    _check_type("pool", pool, Pool, "Pool")
    _check_type("quantizer", quantizer, Quantizer, "ScaleOffset or ScaleMean")
    name, options = name_and_options(search)
    workers = _arguments.thread_count(threads)
    with reporting(progress, "searching") as callback:
        searcher = Searcher(image, pool, quantizer, name, options, workers, callback)
        maps, labels = partition._cover(searcher)
    return FractalCode(
        maps, image.shape, pool=pool, quantizer=quantizer, labels=labels, counters=searcher.counters
    )


def _check_type(name: str, value: object, kind: type | UnionType, wanted: str) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {wanted}, not {type(value).__name__}")


def _grey_plane(gray: ArrayLike) -> NDArray[np.uint8]:
    image = np.asarray(gray)
    if image.dtype != np.uint8:
        raise TypeError(f"gray must be an image of uint8, not {image.dtype}")
    if image.ndim != 2 or image.size == 0:
        raise ValueError(f"gray must be an image of shape (height, width), not {image.shape}")
    _limits.check_picture(*image.shape)
    return np.array(image, order="C")
