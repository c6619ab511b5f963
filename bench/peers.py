"""The codecs that pyfic is measured against, through Pillow."""

import io
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Pixels = NDArray[np.uint8]


class Peer(NamedTuple):
    """A format, its fixed options, and qualities that span 0.1 to 2 bits a pixel."""

    format: str
    options: dict[str, Any]
    qualities: Sequence[int]


PEERS = {
    "JPEG": Peer("JPEG", {"optimize": True}, (1, 4, 8, 15, 28, 50, 75, 90, 97)),
    "WebP": Peer("WEBP", {"method": 6}, (0, 4, 15, 40, 72, 84, 92, 98)),
    "AVIF": Peer("AVIF", {"speed": 6, "max_threads": 1}, (5, 20, 34, 48, 64, 80, 92)),
}


def save(pixels: Pixels, format_name: str, **options: Any) -> bytes:
    """Return a file in one of Pillow's formats."""
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, format_name, **options)
    return file.getvalue()


def jpeg2000(pixels: Pixels, bpp: float) -> bytes:
    """Return a bare JPEG 2000 code stream of about this many bits a pixel."""
    is_colour = pixels.ndim == 3
    ratio = (24 if is_colour else 8) / bpp
    options = {"irreversible": True, "no_jp2": True, "mct": int(is_colour)}
    return save(pixels, "JPEG2000", quality_mode="rates", quality_layers=[ratio], **options)


def show(data: bytes, mode: str) -> Pixels:
    """Return the pixels of a peer's file."""
    with Image.open(io.BytesIO(data)) as image:
        return np.asarray(image if image.mode == mode else image.convert(mode))
