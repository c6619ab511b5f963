"""The search alone: which domains match these ranges, and how well?"""

import numpy as np
from numpy.typing import ArrayLike

from pyfic import _core
from pyfic._base import checks, limits
from pyfic._base.progress import Progress, reporting
from pyfic._engine.forecast import watching
from pyfic._engine.maps import Maps, maps_of, whole_numbers
from pyfic._engine.model import Pool, Quantizer, ScaleOffset, check_codebook
from pyfic._engine.search_options import SearchOptions, name_and_options
from pyfic._pictures import ImageLike, grey_plane


def match(
    gray: ImageLike,
    ranges: ArrayLike,
    source: ImageLike | None = None,
    pool: Pool = Pool(),
    quantizer: Quantizer = ScaleOffset(),
    search: str | SearchOptions = "exact",
    k: int = 1,
    *,
    threads: int | None = None,
    progress: Progress = None,
) -> Maps:
    """Find the best domains for any rectangles of a grey picture.

    Parameters
    ----------
    gray : array_like, PIL image, path or binary file
        One channel of 8 bits, as for `fit`.
    ranges : array_like, shape (n, 4)
        Rows of y, x, height and width. They may overlap, differ in size and leave gaps.
    source : optional
        The grey picture that domains come from, of any size. By default it is `gray`, and then
        with ``Pool(shrink=1)`` the domains that overlap their range are left out.
    pool : Pool
    quantizer : ScaleOffset or ScaleMean
    search : str or a search's options
        "saupe", "histogram", "mae", "fisher" and "hurtgen" cannot find several maps, nor leave
        domains out, and raise ValueError if asked to. The others serve every combination.
    k : int
        How many maps to find for each range. An exact search gives the first k in order of error,
        isometry, domain_y and domain_x.
    threads : int, optional
        By default, every core. The maps do not depend on it.
    progress : callable or bool, optional
        A function to call with the fraction done, or True for a bar on a terminal.

    Returns
    -------
    structured array
        Rows as in `FractalCode.maps`, of shape (n,) if k is 1, and otherwise (n, k), best first.
        Where the pool has too few domains, the rest are flat maps of infinite error.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> before = np.random.default_rng(0).integers(0, 256, (64, 64), np.uint8)
    >>> after = np.roll(before, (2, -3), (0, 1))
    >>> near = pyfic.Pool(step=1, shrink=1, radius=4)
    >>> maps = pyfic.match(after, [[16, 16, 8, 8]], before, near, pyfic.ScaleMean())
    >>> maps[["domain_y", "domain_x", "scale"]].tolist()
    [(14, 19, 1.0)]
    """
    image = grey_plane("gray", gray)
    domains = None if source is None else grey_plane("source", source)
    try:
        rows = np.asarray(ranges)
    except ValueError:
        raise ValueError("ranges must have rows of four numbers: y, x, height, width") from None
    if rows.shape[1:] != (4,) and rows.shape != (0,):
        raise ValueError(
            f"ranges must have shape (n, 4), for y, x, height, width, not {rows.shape}"
        )
    boxes = whole_numbers("ranges", rows).reshape(-1, 4)
    check_codebook(pool, quantizer)
    chosen = name_and_options(search)
    k = checks.integer("k", k, 1, limits.MAX_SIDE)
    limits.check_maps(len(boxes) * k)
    workers = checks.thread_count(threads)
    with watching(progress, chosen[0], image.shape, pool) as callback:
        maps = _core.match(image, boxes, domains, pool, quantizer, chosen, k, workers, callback)
    return maps if k == 1 else maps.reshape(-1, k)


def score(
    gray: ImageLike,
    maps: ArrayLike,
    source: ImageLike | None = None,
    pool: Pool = Pool(),
    quantizer: Quantizer = ScaleOffset(),
    *,
    threads: int | None = None,
    progress: Progress = None,
) -> Maps:
    """Return a copy of maps whose domains you chose, with scale, offset and error filled in.

    They are bit for bit what a search would give, so they lie on the quantizer's levels, and a
    `FractalCode` of them is as small as one from `fit`.

    Parameters
    ----------
    gray, source, quantizer, threads, progress
        As for `match`.
    maps : structured array
        Of any shape. Only y, x, height, width, domain_y, domain_x and isometry are read, and the
        last may be missing.
    pool : Pool
        Its shrink and wrap count. A domain may lie anywhere in the source, under any isometry.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> ramp = np.add.outer(np.arange(32), 2 * np.arange(48)).astype(np.uint8)
    >>> maps = np.zeros(1, pyfic.FractalCode.dtype)
    >>> maps["height"] = maps["width"] = 8
    >>> pyfic.score(ramp, maps, quantizer=pyfic.ScaleMean())["scale"]
    array([0.5])
    """
    image = grey_plane("gray", gray)
    domains = None if source is None else grey_plane("source", source)
    given = np.asarray(maps)
    rows = maps_of(given.reshape(-1), unread=("scale", "offset", "error"))
    check_codebook(pool, quantizer)
    workers = checks.thread_count(threads)
    with reporting(progress, "scoring") as callback:
        _core.score(image, rows, domains, pool, quantizer, workers, callback)
    return rows.reshape(given.shape)
