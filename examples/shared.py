"""What the examples share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image, ImageOps


def load(path: str, side: int = 256) -> NDArray[np.uint8]:
    """Return a picture in grey, cut and scaled to a square."""
    with Image.open(path) as picture:
        return np.asarray(ImageOps.fit(ImageOps.exif_transpose(picture).convert("L"), (side, side)))


def psnr(original: ArrayLike, copy: ArrayLike) -> float:
    """Return the peak signal-to-noise ratio in dB."""
    error = float(np.mean(np.subtract(original, copy, dtype=float) ** 2))
    return float(10 * np.log10(255**2 / error)) if error else np.inf
