"""Users' maps as the rows that the core takes. Only types and magnitudes are checked here."""

from collections.abc import Collection
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfic import _core

Maps: TypeAlias = NDArray[np.void]

_FIELDS = _core.MAP_DTYPE.names or ()
_DEFAULTS = {"isometry": 0, "error": np.nan}


def maps_of(maps: ArrayLike, unread: Collection[str] = ()) -> Maps:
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
        if name in unread:
            rows[name] = 0
        elif name in source.dtype.names:
            rows[name] = _column(f"maps[{name!r}]", source[name], rows.dtype[name].kind)
        elif name in _DEFAULTS:
            rows[name] = _DEFAULTS[name]
        else:
            raise ValueError(f"maps has no field {name!r}")
    return rows


def _column(name: str, values: NDArray[np.generic], kind: str) -> NDArray[np.generic]:
    if values.ndim != 1 or values.dtype.kind not in "iuf":
        raise TypeError(f"{name} must hold one number a row")
    return whole_numbers(name, values) if kind == "i" else values


def whole_numbers(name: str, values: NDArray[np.generic]) -> NDArray[np.int32]:
    """Return `values` as a new array of 32-bit integers."""
    if values.dtype.kind not in "iuf":
        raise TypeError(f"{name} must hold integers, not {values.dtype}")
    with np.errstate(invalid="ignore"):
        narrowed = values.astype(np.int32, order="C")
    if not np.array_equal(narrowed, values):
        raise ValueError(f"{name} must hold whole numbers that fit 32 bits")
    return narrowed
