"""The partition whose regions grow by merging."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from pyfic import _core
from pyfic._base import checks
from pyfic._base.progress import staged
from pyfic._engine.model import store
from pyfic._engine.search import Labels, Maps, Searcher
from pyfic._workbench.partitions import Partition

_GROWING_SHARE = 0.93


@dataclass(frozen=True)
class Merged(Partition):
    """Irregular regions, grown by merging neighbours that share a good map.

    The picture starts as small squares. The neighbours that lose least by sharing a map merge, and
    outlines move to fit the maps, until `count` connected regions are left. The search then gives
    each its map. The code's `labels` hold each pixel's region; see `Regions`.

    Parameters
    ----------
    count : int
        The number of regions, at most one a pixel. Each takes about five bytes in a file.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> image = np.full((24, 24), 50, np.uint8)
    >>> image[8:, 12:] = 200
    >>> code = pyfic.fit(image, partition=pyfic.Merged(count=2))
    >>> np.bincount(code.labels.flat).tolist()
    [384, 192]
    """

    count: int = 800

    def __post_init__(self) -> None:
        store(self, count=checks.integer("count", self.count, 1, 2**31 - 1))

    def _cover(self, searcher: Searcher) -> tuple[Maps, Labels]:
        # A search that cannot serve irregular regions should say so before they are grown.
        corner = np.array([[0, 0], [0, 1]], np.int32)
        trial = replace(searcher, image=corner.astype(np.uint8), progress=None, counters=Counter())
        trial.regions(corner)
        labels = _core.merge_regions(
            searcher.image,
            self.count,
            searcher.pool,
            searcher.quantizer,
            searcher.threads,
            staged(searcher.progress, 0, _GROWING_SHARE),
        )
        return searcher.regions(labels, (_GROWING_SHARE, 1)), labels
