"""Users' shapes, labels and start pictures, as arrays of the types that the core takes.

Only types and magnitudes are checked here. The core checks that the values make a code.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfic._base import checks, limits
from pyfic._engine.maps import whole_numbers
from pyfic._pictures.arrays import ROUNDING_SLACK


def shape_of(shape: Sequence[int]) -> tuple[int, int]:
    """Return (height, width)."""
    if not isinstance(shape, Sequence | np.ndarray) or len(shape) != 2:
        raise TypeError(f"shape must be (height, width), not {shape!r}")
    height, width = (checks.integer("shape", side, 1, limits.MAX_SIDE) for side in shape)
    return height, width


def labels_of(labels: ArrayLike | None, shape: tuple[int, int]) -> NDArray[np.int32] | None:
    """Return a new array of row numbers, or None."""
    if labels is None:
        return None
    array = np.asarray(labels)
    if array.shape != shape:
        raise ValueError(f"labels must have the code's shape {shape}, not {array.shape}")
    return whole_numbers("labels", array)


def start_of(start: ArrayLike | None) -> NDArray[np.float32] | None:
    """Return a picture in grey levels, or None. A single number is a flat picture."""
    if start is None:
        return None
    array = np.asarray(start)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"start must be an array of grey levels, not of {array.dtype}")
    if array.ndim not in (0, 2) or array.size == 0:
        raise ValueError(f"start must be a grey picture of shape (H, W), not {array.shape}")
    if not (array.min() >= -ROUNDING_SLACK and array.max() <= 255):
        raise ValueError("start must hold grey levels from 0 to 255, or floats from 0 to 1")
    if array.ndim == 2 and array.dtype.kind == "f" and array.max() <= 1 + ROUNDING_SLACK:
        array = array.astype(np.float64) * 255  # As `fit` reads it.
    return np.ascontiguousarray(
        np.atleast_2d(array.clip(0, 255) if array.dtype.kind == "f" else array), np.float32
    )
