"""Users' arrays as samples: (H, W, C), C-contiguous, native uint8 or uint16."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyfic._base import limits

Samples: TypeAlias = NDArray[np.uint8 | np.uint16]

MAX_CHANNELS = 4
_STRIP_PIXELS = 1 << 18
# Resampling in floats oversteps 0..1 by a few units in the last place.
ROUNDING_SLACK = 1e-6


def to_samples(image: ArrayLike, max_pixels: int | None = None) -> Samples:
    """Return `image` as samples, without a copy if it has their form already."""
    if hasattr(image, "mask") and np.ma.is_masked(image):  # np.ma is slow to import.
        raise ValueError("image has masked values: choose what they show with image.filled(0)")
    array = np.asarray(image)
    if array.dtype.kind not in "buif":
        raise TypeError(f"image must hold integers, floats or bools, not {array.dtype}")
    array = _with_channel_axis(array)
    limits.check_picture(array.shape[0], array.shape[1], max_pixels)
    if array.dtype.kind == "u" and array.itemsize <= 2:
        return np.require(array, array.dtype.newbyteorder("="), ["C_CONTIGUOUS", "ALIGNED"])
    if array.dtype.kind == "b":
        return np.ascontiguousarray(np.where(array, np.uint8(255), np.uint8(0)))
    low, high = array.min(), array.max()
    if array.dtype.kind == "f":
        _check_floats(float(low), float(high))
        return quantize(array, 0.0, 1.0, np.uint8)
    if low < 0 or high > 255:
        raise ValueError(
            f"image is {array.dtype.name} with values from {low} to {high}, so its white is "
            "unknown: bring it into 0..255 and use astype(np.uint8), or into 0..65535 and use "
            "astype(np.uint16)"
        )
    return array.astype(np.uint8, order="C")


def quantize(
    array: NDArray[Any], black: float, white: float, dtype: type[np.uint8 | np.uint16]
) -> Samples:
    """Map black..white onto the whole range of `dtype`; NaN becomes black."""
    peak = np.iinfo(dtype).max
    samples = np.empty(array.shape, dtype)
    for rows in strips(*array.shape[:2]):
        levels = (array[rows].astype(np.float64) - black) * (peak / (white - black))
        samples[rows] = np.rint(np.fmin(np.fmax(levels, 0), peak))
    return samples


def colors_in_8_bits(samples: Samples) -> Samples:
    """Return the grey or RGB channels without alpha; 16 bits are scaled by their peak."""
    colors = samples[..., : 3 if samples.shape[2] >= 3 else 1]
    if colors.dtype == np.uint8:
        return colors
    return quantize(colors, 0, max(int(colors.max()), 1), np.uint8)


def strips(height: int, width: int) -> Iterator[slice]:
    """Yield runs of rows so small that temporary copies of them cost no memory to speak of."""
    step = max(1, _STRIP_PIXELS // width)
    return (slice(top, min(top + step, height)) for top in range(0, height, step))


def without_lone_channel(samples: Samples) -> Samples:
    """Return grey samples as (H, W), and others as they are."""
    return samples.reshape(samples.shape[:2]) if samples.shape[2:] == (1,) else samples


def looks_channels_first(shape: tuple[int, ...]) -> bool:
    """Tell whether the first axis is short enough to be a picture's channels, and the last not."""
    return len(shape) == 3 and shape[0] <= MAX_CHANNELS < shape[2]


def channels_first_advice(name: str, shape: tuple[int, ...]) -> str:
    """Return what to tell the user of such an argument."""
    return (
        f"{name} has shape {shape}, which looks like channels first: "
        f"put the channels last with np.moveaxis({name}, 0, -1)"
    )


def _with_channel_axis(array: NDArray[Any]) -> NDArray[Any]:
    shape = array.shape
    if array.ndim not in (2, 3):
        advice = "encode one picture of it at a time" if array.ndim > 3 else "reshape it"
        raise ValueError(
            f"image must have shape (height, width) or (height, width, channels), not {shape}: "
            + advice
        )
    if array.size == 0:
        raise ValueError(f"image is empty, with shape {shape}: it needs at least one pixel")
    if array.ndim == 2:
        return array[..., np.newaxis]
    if shape[2] <= MAX_CHANNELS:
        return array
    if looks_channels_first(shape):
        raise ValueError(channels_first_advice("image", shape))
    raise ValueError(
        f"image has shape {shape}, but a picture has 1 to {MAX_CHANNELS} channels, on its last "
        "axis: encode one plane at a time"
    )


def _check_floats(low: float, high: float) -> None:
    if not (np.isfinite(low) and np.isfinite(high)):
        raise ValueError("image holds NaN or infinite values: replace them, as with np.nan_to_num")
    if low < -ROUNDING_SLACK or high > 1 + ROUNDING_SLACK:
        raise ValueError(
            f"image holds floats from {low:.7g} to {high:.7g}, but floats must lie in 0..1: "
            "divide by the value of white (such as 255), clip, or convert to uint8 or uint16"
        )
