"""What the examples share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image, ImageOps


def load(path: str, side: int = 256) -> NDArray[np.uint8]:
    """Return a picture in grey, cut and scaled to a square."""
    with Image.open(path) as picture:
        return np.asarray(ImageOps.fit(ImageOps.exif_transpose(picture).convert("L"), (side, side)))


def read(path: str) -> NDArray[np.uint8]:
    """Return a picture as it is, of shape (H, W, 1) or (H, W, 3)."""
    with Image.open(path) as picture:
        mode = "L" if picture.mode in ("1", "L") else "RGB"
        return np.atleast_3d(np.asarray(ImageOps.exif_transpose(picture).convert(mode), np.uint8))


def write(path: str, pixels: ArrayLike) -> None:
    """Save a picture of the shape that `read` gives."""
    samples = np.asarray(pixels, float).round().clip(0, 255).astype(np.uint8)
    Image.fromarray(samples[..., 0] if samples.shape[2] == 1 else samples).save(path)


def psnr(original: ArrayLike, copy: ArrayLike) -> float:
    """Return the peak signal-to-noise ratio in dB."""
    error = float(np.mean(np.subtract(original, copy, dtype=float) ** 2))
    return float(10 * np.log10(255**2 / error)) if error else np.inf
