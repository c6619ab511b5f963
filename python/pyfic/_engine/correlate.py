"""Circular cross correlation, by each of the exact searches' methods."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfic import _core


def correlate(image: ArrayLike, block: ArrayLike, method: str = "fft") -> NDArray[np.float64]:
    """Return the inner product of `block` with `image` at every position, wrapping at the border.

    This is Definition 1 of Hartenstein and Saupe: with indices modulo the image's shape,
    ``result[y, x]`` is the sum of ``block[i, j] * image[y + i, x + j]``.

    Parameters
    ----------
    image, block : array_like
        Two-dimensional arrays of real numbers, of any sizes. A block larger than the image wraps
        round it.
    method : {"fft", "radix2", "radix2-pruned", "direct", "brute"}
        As for the searches of those names, but in double precision, and "fft" is "radix2-pruned".

    Returns
    -------
    ndarray of float64
        Of the image's shape. If both arrays hold integers, it is rounded to whole numbers.

    Examples
    --------
    >>> import pyfic
    >>> pyfic.correlate([[1, 2, 3], [4, 5, 6]], [[1, -1]])
    array([[-1., -1.,  2.],
           [-1., -1.,  2.]])
    """
    arrays = _plane("image", image), _plane("block", block)
    if not isinstance(method, str):
        raise TypeError(f"method must be a name, not {type(method).__name__}")
    plane, weights = (np.require(array, np.float64, ["C", "A"]) for array in arrays)
    result = _core.correlate(plane, weights, method)
    if all(array.dtype.kind != "f" for array in arrays):
        np.rint(result, out=result)
        result += 0.0  # Rounding may leave a negative zero.
    return result


def _plane(name: str, values: ArrayLike) -> NDArray[Any]:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    if array.ndim != 2 or array.size == 0:
        raise ValueError(f"{name} must have two dimensions and a value, not shape {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds NaN or infinite values")
    return array
