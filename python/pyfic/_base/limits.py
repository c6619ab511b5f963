"""The pixel limit, which is checked before any picture is allocated."""

import math
import os
import sys

from PIL import Image

from pyfic._base import checks
from pyfic._core import DecodeError

DEFAULT_MAX_PIXELS = 1 << 28
MAX_SIDE = 1 << 24
_PIXELS_PER_RANGE = 16
_VARIABLE = "PYFIC_MAX_PIXELS"
_ADVICE = f"raise it with max_pixels or {_VARIABLE}"


def pixel_limit(max_pixels: int | None = None) -> int:
    """Return the limit in force: the argument, else PYFIC_MAX_PIXELS, else the default."""
    if max_pixels is not None:
        return checks.integer("max_pixels", max_pixels, 1, sys.maxsize)
    text = os.environ.get(_VARIABLE)
    if not text:
        return DEFAULT_MAX_PIXELS
    if not text.isdecimal():
        raise ValueError(f"{_VARIABLE} must be a whole number, not {text!r}")
    return checks.integer(_VARIABLE, int(text), 1, sys.maxsize)


def check_header(height: int, width: int, max_pixels: int | None = None) -> None:
    """Raise DecodeError if a file claims a picture over the limit."""
    limit = pixel_limit(max_pixels)
    if height * width > limit:
        raise DecodeError(f"the file holds {_excess(height, width, limit)}")


def range_limit(max_pixels: int | None = None) -> int:
    """Return how many maps fit in the memory that the pixel limit stands for."""
    return max(pixel_limit(max_pixels), DEFAULT_MAX_PIXELS) // _PIXELS_PER_RANGE


def check_ranges(ranges: int, max_pixels: int | None = None) -> None:
    """Raise DecodeError if a file has too many maps."""
    limit = range_limit(max_pixels)
    if ranges > limit:
        raise DecodeError(
            f"the file reads as at least {ranges} ranges, over the limit of {limit}, "
            f"which is the pixel limit over {_PIXELS_PER_RANGE}; {_ADVICE}"
        )


def check_maps(count: int) -> None:
    """Raise ValueError if a search is asked for too many maps."""
    if count > range_limit():
        raise ValueError(
            f"ranges and k ask for {count} maps, over the limit of {range_limit()}, which is the "
            f"pixel limit over {_PIXELS_PER_RANGE}; match fewer at a time, or raise {_VARIABLE}"
        )


def check_results(count: int, cause: str) -> None:
    """Raise ValueError if a patch search is asked for too many results."""
    limit = max(pixel_limit(), DEFAULT_MAX_PIXELS)
    if count > limit:
        raise ValueError(
            f"the patches and {cause} ask for {count} results, over the limit of {limit}, which is "
            f"the pixel limit; use a stride or a smaller {cause}, or raise {_VARIABLE}"
        )


def check_picture(
    height: int, width: int, max_pixels: int | None = None, name: str = "image"
) -> None:
    """Raise ValueError if a picture is too large to encode."""
    limit = pixel_limit(max_pixels)
    if max(height, width) > MAX_SIDE:
        raise ValueError(f"{name} is {width} x {height} pixels; no side may be over {MAX_SIDE}")
    if height * width > limit:
        raise ValueError(f"{name} is {_excess(height, width, limit)}")


def pillow_excess(max_pixels: int | None = None) -> str:
    """Return what to say of a file that Pillow's own guard has refused."""
    limit, pillow_limit = pixel_limit(max_pixels), 2 * (Image.MAX_IMAGE_PIXELS or 0)
    if pillow_limit >= limit:
        return f"the picture is over the limit of {limit} pixels; {_ADVICE}"
    return (
        f"the picture is over Pillow's limit of {pillow_limit} pixels; "
        "raise it with PIL.Image.MAX_IMAGE_PIXELS"
    )


def scaled_sides(height: int, width: int, scale: object) -> tuple[int, int]:
    """Return (height, width) times `scale`, rounded half up and at least 1."""
    factor = checks.positive("scale", scale)
    if max(height, width) * factor > MAX_SIDE:
        raise ValueError(f"scale={factor:g} makes a side longer than the limit of {MAX_SIDE}")
    return max(1, math.floor(height * factor + 0.5)), max(1, math.floor(width * factor + 0.5))


def scaled_size(
    height: int, width: int, scale: object, max_pixels: int | None = None
) -> tuple[int, int]:
    """Return `scaled_sides`, or raise ValueError if they are over the pixel limit."""
    height, width = scaled_sides(height, width, scale)
    check_output(f"scale={scale}", height, width, max_pixels)
    return height, width


def attractor_size(
    height: int, width: int, scale: object, max_pixels: int | None = None
) -> tuple[int, int]:
    """Return `scaled_sides` for a fractal code, whose maps run at the next whole scale."""
    size = scaled_sides(height, width, scale)
    zoom = max(-(-size[0] // height), -(-size[1] // width))
    check_output(f"scale={scale}", height * zoom, width * zoom, max_pixels)
    return size


def check_output(argument: str, height: int, width: int, max_pixels: int | None = None) -> None:
    """Raise ValueError if `argument` asks for a picture over the limit."""
    limit = pixel_limit(max_pixels)
    if height * width > limit:
        raise ValueError(f"{argument} asks for {_excess(height, width, limit)}")


def _excess(height: int, width: int, limit: int) -> str:
    return f"{width} x {height} pixels, over the limit of {limit}; {_ADVICE}"
