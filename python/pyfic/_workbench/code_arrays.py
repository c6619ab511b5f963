"""Users' maps, labels and start pictures, as arrays of the types that the core takes.

Only types and magnitudes are checked here. The core checks that the values make a code.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfic import _core
from pyfic._base import checks, limits

_FIELDS = _core.MAP_DTYPE.names or ()
_DEFAULTS = {"isometry": 0, "error": np.nan}


def shape_of(shape: Sequence[int]) -> tuple[int, int]:
    """Return (height, width)."""
    if not isinstance(shape, Sequence | np.ndarray) or len(shape) != 2:
        raise TypeError(f"shape must be (height, width), not {shape!r}")
    height, width = (checks.integer("shape", side, 1, limits.MAX_SIDE) for side in shape)
    return height, width


def maps_of(maps: ArrayLike) -> NDArray[np.void]:
    """Return a new array of MAP_DTYPE with the fields of `maps`, matched by name."""
    source = np.asarray(maps)
    if source.dtype.names is None or source.ndim != 1:
        raise TypeError(
            f"maps must be a one-dimensional structured array with the fields {', '.join(_FIELDS)}"
        )
    if source.dtype == _core.MAP_DTYPE:
        return source.copy()
    rows = np.empty(len(source), _core.MAP_DTYPE)
    for name in _FIELDS:
        if name in source.dtype.names:
            rows[name] = _column(f"maps[{name!r}]", source[name], rows.dtype[name].kind)
        elif name in _DEFAULTS:
            rows[name] = _DEFAULTS[name]
        else:
            raise ValueError(f"maps has no field {name!r}")
    return rows


def labels_of(labels: ArrayLike | None, shape: tuple[int, int]) -> NDArray[np.int32] | None:
    """Return a new array of row numbers, or None."""
    if labels is None:
        return None
    array = np.asarray(labels)
    if array.shape != shape:
        raise ValueError(f"labels must have the code's shape {shape}, not {array.shape}")
    return _whole_numbers("labels", array)


def start_of(start: ArrayLike | None) -> NDArray[np.float32] | None:
    """Return a picture in grey levels, or None. A single number is a flat picture."""
    if start is None:
        return None
    array = np.asarray(start)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"start must be an array of grey levels, not of {array.dtype}")
    if array.ndim not in (0, 2) or array.size == 0:
        raise ValueError(f"start must be a grey picture of shape (H, W), not {array.shape}")
    if not (array.min() >= 0 and array.max() <= 255):
        raise ValueError("start must hold grey levels from 0 to 255")
    return np.ascontiguousarray(np.atleast_2d(array), np.float32)


def _column(name: str, values: NDArray[np.generic], kind: str) -> NDArray[np.generic]:
    if values.ndim != 1 or values.dtype.kind not in "iuf":
        raise TypeError(f"{name} must hold one number a row")
    return _whole_numbers(name, values) if kind == "i" else values


def _whole_numbers(name: str, values: NDArray[np.generic]) -> NDArray[np.int32]:
    if values.dtype.kind not in "iuf":
        raise TypeError(f"{name} must hold integers, not {values.dtype}")
    with np.errstate(invalid="ignore"):
        narrowed = values.astype(np.int32, order="C")
    if not np.array_equal(narrowed, values):
        raise ValueError(f"{name} must hold whole numbers that fit 32 bits")
    return narrowed
