"""The workbench's entry point."""

from types import UnionType

import numpy as np
from numpy.typing import NDArray

from pyfic._base import checks
from pyfic._base.progress import Progress, reporting
from pyfic._engine.forecast import Forecast
from pyfic._engine.model import Pool, Quantizer, ScaleOffset
from pyfic._engine.search import Searcher, SearchOptions, name_and_options
from pyfic._pictures import ImageLike, load
from pyfic._workbench.code import FractalCode
from pyfic._workbench.partitions import Partition, Uniform

# These look at a small part of the pool, so their time does not grow with the square of the area.
_SELECTIVE = ("ann", "saupe", "histogram")


def fit(
    gray: ImageLike,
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
    gray : array_like, PIL image, path or binary file
        One channel of 8 bits. As for `encode`, an array of floats has white at 1.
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

    Warns
    -----
    UserWarning
        With the estimated time, if an exhaustive search has more than 30 seconds to go.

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
    workers = checks.thread_count(threads)
    with reporting(progress, "searching") as callback:
        report = callback if name in _SELECTIVE else Forecast(name, image.shape, callback)
        searcher = Searcher(image, pool, quantizer, name, options, workers, report)
        maps, labels = partition._cover(searcher)
    return FractalCode(
        maps, image.shape, pool=pool, quantizer=quantizer, labels=labels, counters=searcher.counters
    )


def _check_type(name: str, value: object, kind: type | UnionType, wanted: str) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {wanted}, not {type(value).__name__}")


def _grey_plane(gray: ImageLike) -> NDArray[np.uint8]:
    try:
        samples = load(gray).samples
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"gray: {error}") from error
    if samples.shape[2] != 1:
        raise ValueError(
            f"gray must be a grey image, but has {samples.shape[2]} channels: "
            "pick one, or convert it as with Pillow's convert('L')"
        )
    if samples.dtype != np.uint8:
        raise ValueError(
            f"gray must be an 8-bit image, not {samples.dtype}: scale it to uint8, "
            "or use pyfic.encode, which keeps 16 bits"
        )
    return samples[..., 0].astype(np.uint8, copy=False)
