"""Ways to cut an image into ranges."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pyfic._base import checks, limits
from pyfic._engine.model import store


class Partition:
    """Decides which ranges to search."""


@dataclass(frozen=True)
class Uniform(Partition):
    """Squares of one size in raster order, clipped at the right and the bottom.

    Parameters
    ----------
    size : int
        The side of a range, in pixels.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> code = pyfic.fit(np.zeros((8, 20), np.uint8), partition=pyfic.Uniform(8))
    >>> code.maps["width"].tolist()
    [8, 8, 4]
    """

    size: int = 8

    def __post_init__(self) -> None:
        store(self, size=checks.integer("size", self.size, 1, limits.MAX_SIDE))


@dataclass(frozen=True)
class Quadtree(Partition):
    """Squares that split in four while their best map is too poor.

    The maps are in raster order of their top left corners. Squares are clipped at the border.

    Parameters
    ----------
    min_size, max_size : int
        The sides of the smallest and the largest range; their ratio is a power of two.
    tolerance : float
        A range splits if its root-mean-square collage error, in grey levels, is above this.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> image = np.zeros((16, 32), np.uint8)
    >>> image[3, 20] = 255
    >>> pyfic.fit(image, partition=pyfic.Quadtree(8, 16, tolerance=2)).maps["width"].tolist()
    [16, 8, 8, 8, 8]
    """

    min_size: int = 4
    max_size: int = 16
    tolerance: float = 8.0

    def __post_init__(self) -> None:
        store(
            self,
            min_size=checks.integer("min_size", self.min_size, 1, limits.MAX_SIDE),
            max_size=checks.integer("max_size", self.max_size, 1, limits.MAX_SIDE),
            tolerance=checks.real("tolerance", self.tolerance, 0),
        )
        ratio, remainder = divmod(self.max_size, self.min_size)
        if remainder or ratio.bit_count() != 1:
            raise ValueError(
                f"max_size must be min_size ({self.min_size}) times a power of two, "
                f"not {self.max_size}"
            )


class Regions(Partition):
    """Ranges of any shape, given by a label image.

    A region may have holes and separate parts. Its map's y, x, height and width are its bounding
    box, and its domain is the same shape within a box twice that size.

    Parameters
    ----------
    labels : array_like of int
        The image's shape. Pixels with one value make one range; the maps are in order of value.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> labels = np.tri(16, dtype=int)
    >>> code = pyfic.fit(np.zeros((16, 16), np.uint8), partition=pyfic.Regions(labels))
    >>> code.maps[["y", "x", "height", "width"]].tolist()
    [(0, 1, 15, 15), (0, 0, 16, 16)]
    """

    def __init__(self, labels: ArrayLike) -> None:
        values = np.asarray(labels)
        if values.dtype.kind not in "biu":
            raise TypeError(f"labels must be integers, not {values.dtype}")
        if values.ndim != 2 or values.size == 0:
            raise ValueError(f"labels must have the shape (height, width), not {values.shape}")
        rows = np.unique(values, return_inverse=True)[1]
        self._labels = rows.reshape(values.shape).astype(np.int32, order="C")

    def __repr__(self) -> str:
        return f"Regions(<{self._labels.max() + 1} regions, shape {self._labels.shape}>)"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Regions) and np.array_equal(self._labels, other._labels)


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


def check_partition(partition: object, shape: tuple[int, ...] | None = None) -> None:
    """Raise unless this is a partition, which an image of `shape` can have."""
    kinds = Uniform | Quadtree | Regions | Merged
    checks.instance("partition", partition, kinds, "Uniform, Quadtree, Regions or Merged")
    if isinstance(partition, Regions) and shape not in (None, partition._labels.shape):
        raise ValueError(
            f"labels must have the image's shape {shape}, not {partition._labels.shape}"
        )
