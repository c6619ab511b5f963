"""Ways to cut an image into ranges."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfic._base import checks, limits
from pyfic._engine.model import store
from pyfic._engine.search import Labels, Maps, Searcher


class Partition(ABC):
    """Decides which ranges to search."""

    @abstractmethod
    def _cover(self, searcher: Searcher) -> tuple[Maps, Labels | None]:
        """Return maps that cover the image, and each pixel's row of them unless all are boxes."""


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

    def _cover(self, searcher: Searcher) -> tuple[Maps, None]:
        shape = searcher.image.shape
        searcher.options["smallest_side"] = self.size
        return searcher.rectangles(_squares(_corners(shape, self.size), self.size, shape)), None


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

    def _cover(self, searcher: Searcher) -> tuple[Maps, None]:
        shape = searcher.image.shape
        searcher.options["smallest_side"] = self.min_size
        depth = (self.max_size // self.min_size).bit_length()
        corners = _corners(shape, self.max_size)
        leaves = []
        for level in range(depth):
            size = self.max_size >> level
            stage = (level / depth, (level + 1) / depth)
            maps = searcher.rectangles(_squares(corners, size, shape), stage)
            rms_error = np.sqrt(maps["error"] / maps["height"] / maps["width"])
            splits = (rms_error > self.tolerance) & (size > self.min_size)
            leaves.append(maps[~splits])
            if not splits.any():
                break
            corners = (corners[splits, None] + _corners((size, size), size // 2)).reshape(-1, 2)
            corners = corners[(corners < shape).all(axis=1)]
        maps = np.concatenate(leaves)
        return maps[np.lexsort((maps["x"], maps["y"]))], None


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

    def _cover(self, searcher: Searcher) -> tuple[Maps, Labels]:
        if self._labels.shape != searcher.image.shape:
            raise ValueError(
                f"labels must have the image's shape {searcher.image.shape}, "
                f"not {self._labels.shape}"
            )
        return searcher.regions(self._labels), self._labels


def _corners(shape: tuple[int, ...], size: int) -> NDArray[np.int32]:
    """Return the rows (y, x) of a grid of squares, in raster order."""
    grid = np.mgrid[0 : shape[0] : size, 0 : shape[1] : size]
    return grid.reshape(2, -1).T.astype(np.int32)


def _squares(corners: NDArray[np.int32], size: int, shape: tuple[int, ...]) -> NDArray[np.int32]:
    """Return the rows (y, x, height, width) of squares clipped to an image."""
    return np.hstack([corners, np.minimum(size, shape - corners)], dtype=np.int32)
