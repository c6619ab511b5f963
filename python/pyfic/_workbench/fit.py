"""The workbench's entry point."""

import numpy as np

from pyfic import _core
from pyfic._base import checks
from pyfic._base.progress import Progress
from pyfic._engine.forecast import watching
from pyfic._engine.model import Pool, Quantizer, ScaleOffset, check_codebook
from pyfic._engine.search_options import SearchOptions, name_and_options
from pyfic._pictures import ImageLike, grey_plane
from pyfic._workbench.code import FractalCode
from pyfic._workbench.partitions import Merged, Partition, Regions, Uniform, check_partition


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
        The domains that a range may use. Its shrink must be 2.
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
        With the estimated time, if the search has more than 30 seconds to go.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> ramp = np.add.outer(np.arange(32), 2 * np.arange(48)).astype(np.uint8)
    >>> code = pyfic.fit(ramp, partition=pyfic.Uniform(8), quantizer=pyfic.ScaleMean(2, 8))
    >>> len(code.maps), set(code.maps["scale"].tolist())
    (24, {0.5})
    """
    image = grey_plane("gray", gray)
    check_partition(partition, image.shape)
    check_codebook(pool, quantizer)
    chosen = name_and_options(search)
    workers = checks.thread_count(threads)
    with watching(progress, chosen[0], image.shape, pool) as callback:
        maps, labels, counters = _core.fit(
            image, partition, pool, quantizer, chosen, workers, callback
        )
    return FractalCode(
        maps, image.shape, pool=pool, quantizer=quantizer, labels=labels, counters=counters
    )


def objection(search: str | SearchOptions, partition: Partition | None) -> str | None:
    """Return why a search cannot serve a partition, or None if it can."""
    name, _ = name_and_options(search)
    if isinstance(partition, Merged | Regions):
        try:  # The core's table of searches knows, and tells by refusing.
            fit(np.zeros((2, 2), np.uint8), Regions([[0, 0], [0, 1]]), search=name, threads=1)
        except ValueError:
            return f"search {name!r} compares rectangles, so it cannot serve irregular regions"
    return None
