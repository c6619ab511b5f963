"""Pictures and masks for the patch searches, which take samples at their values."""

import os
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from pyfic._base import limits
from pyfic._base.warnings import warn
from pyfic._pictures import ImageLike, arrays, load_values

# Types that the core lacks, and those of its own that hold them.
_WIDER = {"b1": np.uint8, "i1": np.int16, "f2": np.float32}
_OWN = ("u1", "u2", "i2", "f4", "f8")


def array_of(name: str, image: ImageLike) -> NDArray[Any]:
    """Return the argument `name` as an array of real numbers, in two or three dimensions."""
    if is_picture(image):
        return load_values(name, image)
    if hasattr(image, "mask") and np.ma.is_masked(image):  # np.ma is slow to import.
        raise ValueError(f"{name} has masked values: fill them, and say which count with a mask")
    array = np.asarray(image)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    if array.ndim not in (2, 3) or array.size == 0:
        raise ValueError(
            f"{name} must have two or three dimensions and a value, not shape {array.shape}"
        )
    limits.check_picture(array.shape[0], array.shape[1], name=name)
    return array


def warn_of_mixed_layouts(**given: ImageLike) -> None:
    """Warn of channels first in an array beside a file or a Pillow image, which has them last."""
    plain = {name: image for name, image in given.items() if not is_picture(image)}
    if len(plain) < len(given):
        for name, array in plain.items():
            if arrays.looks_channels_first(shape := np.shape(cast(ArrayLike, array))):
                warn(arrays.channels_first_advice(name, shape))


def is_picture(image: object) -> bool:
    """Tell a path, a file or a Pillow image from an array."""
    return isinstance(image, Image.Image | str | os.PathLike) or hasattr(image, "read")


def suits_core(array: NDArray[Any], is_mask: bool = False) -> bool:
    """Tell whether the core can read samples or a mask where they are."""
    is_own = array.dtype in (bool, np.uint8) if is_mask else array.dtype.str[1:] in _OWN
    return is_own and array.dtype.isnative and array.flags.c_contiguous


def for_core(array: NDArray[Any]) -> NDArray[Any]:
    """Return an array as (H, W, C) in a type of the core's, without a copy if it has that form."""
    code = array.dtype.str[1:]
    if code in _OWN:
        dtype = np.dtype(code)
    elif code in _WIDER:
        dtype = np.dtype(_WIDER[code])
    else:
        dtype = _narrowest(array)
    return np.require(np.atleast_3d(array), dtype, ["C", "A", "E"])


def _narrowest(array: NDArray[Any]) -> np.dtype[Any]:
    """Wide integers that fit 16 bits keep their exact sums that way."""
    if array.dtype.kind in "iu":
        least, most = int(array.min()), int(array.max())
        for kind in (np.uint8, np.uint16, np.int16):
            if np.iinfo(kind).min <= least and most <= np.iinfo(kind).max:
                return np.dtype(kind)
    return np.dtype(np.float64)


def mask_of(
    name: str, mask: ArrayLike | None, shape: tuple[int, ...], owner: str
) -> NDArray[Any] | None:
    """Return a mask as an array, which must have the `shape` of its `owner`."""
    if mask is None:
        return None
    flags = np.asarray(mask)
    if flags.dtype.kind not in "biu":
        raise TypeError(f"{name} must hold booleans, not {flags.dtype}")
    if flags.shape != shape:
        raise ValueError(f"{name} must have the {owner}'s shape {shape}, not {flags.shape}")
    return flags


def flags_of(mask: NDArray[Any]) -> NDArray[np.uint8]:
    """Return a mask as bytes, without a copy if it has that form."""
    return np.ascontiguousarray(mask, None if mask.dtype == np.uint8 else bool).view(np.uint8)
