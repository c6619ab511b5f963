"""A partition's outlines over a picture."""

import io
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor

from pyfic import _pictures
from pyfic._base import checks
from pyfic._pictures import arrays

Color: TypeAlias = str | Sequence[int]
# A notebook stores what it shows, so a large code is shrunk to this.
_LARGEST_PNG = (2048, 1024)


def rgb_of(color: Color) -> list[int]:
    """Return red, green and blue from a name that Pillow knows, or from three levels."""
    if isinstance(color, str):
        try:
            return list(ImageColor.getrgb(color)[:3])
        except ValueError:
            raise ValueError(f"color must be a name or '#rrggbb', not {color!r}") from None
    if not isinstance(color, Sequence | np.ndarray) or len(color) != 3:
        raise TypeError(f"color must be a name or (red, green, blue), not {color!r}")
    return [checks.integer("color", level, 0, 255) for level in color]


def backdrop(image: _pictures.ImageLike, shape: tuple[int, int], scale: int) -> NDArray[np.uint8]:
    """Return a picture of `shape`, enlarged, in 8 bits and without alpha, as (H, W, 1 or 3)."""
    samples = _pictures.load(image).samples
    height, width, _ = samples.shape
    if (height, width) != shape:
        raise ValueError(
            f"image is {width} x {height} pixels, but the code is {shape[1]} x {shape[0]}"
        )
    return _enlarged(arrays.colors_in_8_bits(samples), scale)


def outline(
    labels: NDArray[np.int32], picture: NDArray[np.uint8], scale: int, rgb: Sequence[int]
) -> NDArray[np.uint8]:
    """Return `picture` in RGB, marking each pixel whose upper or left neighbour is another's."""
    enlarged = _enlarged(labels, scale)
    drawing = np.empty((*enlarged.shape, 3), np.uint8)
    drawing[:] = np.atleast_3d(picture)
    drawing[1:][enlarged[1:] != enlarged[:-1]] = rgb
    drawing[:, 1:][enlarged[:, 1:] != enlarged[:, :-1]] = rgb
    return drawing


def side_by_side_png(gray: NDArray[np.uint8], rgb: NDArray[np.uint8]) -> bytes:
    """Return a PNG file of two pictures of one height."""
    image = Image.fromarray(np.hstack([np.dstack([gray] * 3), rgb]))
    image.thumbnail(_LARGEST_PNG)
    file = io.BytesIO()
    image.save(file, "PNG")
    return file.getvalue()


def _enlarged(array: NDArray[Any], scale: int) -> NDArray[Any]:
    return array.repeat(scale, axis=0).repeat(scale, axis=1)
