"""The kd-tree behind the `saupe` search, for any points."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfic import _core
from pyfic._base import checks

# Squares of larger coordinates could overflow when summed.
_MAX_COORDINATE = 1e150
_MAX_NEIGHBORS = 2**31 - 1


class KdTree:
    """A kd-tree with the (1 + ε) priority search of Arya, Mount, Netanyahu, Silverman and Wu.

    Distances are Euclidean and computed in double precision. A tree may be pickled, and queried
    from several threads at once.

    Parameters
    ----------
    points : array_like, shape (n, m)
        Finite coordinates, a row for each point. They are copied.

    Examples
    --------
    >>> import pyfic
    >>> tree = pyfic.KdTree([[0, 0], [3, 4], [6, 8]])
    >>> tree.query([[6, 8], [0, 0]], k=2)
    (array([[0., 5.],
           [0., 5.]]), array([[2, 1],
           [0, 1]]))
    """

    def __init__(self, points: ArrayLike) -> None:
        array = _coordinates("points", points)
        if array.ndim != 2 or array.shape[1] == 0:
            raise ValueError(f"points must have shape (n, m) with m at least 1, not {array.shape}")
        self._points = array.copy()
        self._tree = _core.KdTree(self._points)

    def __len__(self) -> int:
        return len(self._points)

    def __repr__(self) -> str:
        return f"<KdTree of {len(self)} points in {self._points.shape[1]} dimensions>"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._points,)

    def query(
        self, queries: ArrayLike, k: int = 1, epsilon: float = 0.0, *, threads: int | None = None
    ) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
        """Find the `k` nearest points to each query, closest first.

        Parameters
        ----------
        queries : array_like, shape (..., m)
            Finite coordinates.
        k : int
            How many neighbours to find.
        epsilon : float
            Each neighbour is at most ``1 + epsilon`` times as far as the true one of its rank.
        threads : int, optional
            By default, one for each core. The answer does not depend on it.

        Returns
        -------
        distances, indices : ndarray, shape (..., k)
            Laid out as by `scipy.spatial.KDTree.query`: with ``k=1`` the last axis is dropped, and
            a missing neighbour has an infinite distance and the index ``len(tree)``.

        Examples
        --------
        >>> import pyfic
        >>> pyfic.KdTree([[0.0], [10.0]]).query([[1.0], [7.0]])
        (array([1., 3.]), array([0, 1]))
        """
        array = _coordinates("queries", queries)
        width = self._points.shape[1]
        if array.shape[-1:] != (width,):
            raise ValueError(f"queries must have shape (..., {width}), not {array.shape}")
        k = checks.integer("k", k, 1, _MAX_NEIGHBORS)
        distances, indices = self._tree.query(
            array.reshape(-1, width),
            k,
            checks.real("epsilon", epsilon, 0),
            checks.thread_count(threads),
        )
        shape = array.shape[:-1] if k == 1 else (*array.shape[:-1], k)
        return distances.reshape(shape)[()], indices.reshape(shape)[()]


def _coordinates(name: str, values: ArrayLike) -> NDArray[np.float64]:
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must have rows of equal length") from error
    if array.dtype.kind not in "buif":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    array = np.asarray(array, dtype=np.float64, order="C")
    if array.size and not -_MAX_COORDINATE <= array.min() <= array.max() <= _MAX_COORDINATE:
        raise ValueError(f"{name} must be finite, and within ±{_MAX_COORDINATE:g}")
    return array
