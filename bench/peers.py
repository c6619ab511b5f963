"""The codecs that pyfic is measured against, each on one thread."""

import io
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import AvifImagePlugin, Image

import pyfic

Pixels = NDArray[np.uint8]

AvifImagePlugin.DEFAULT_MAX_THREADS = 1


def save(pixels: Pixels, format_name: str, quality: float | None = None, **options: Any) -> bytes:
    """Return a file in one of Pillow's formats."""
    file = io.BytesIO()
    options |= {} if quality is None else {"quality": round(quality)}
    Image.fromarray(pixels).save(file, format_name, **options)
    return file.getvalue()


def show(data: bytes, mode: str = "RGB") -> Pixels:
    """Return the pixels of a file that Pillow reads."""
    with Image.open(io.BytesIO(data)) as image:
        return np.asarray(image if image.mode == mode else image.convert(mode))


def jpeg2000(pixels: Pixels, bpp: float) -> bytes:
    """Return a bare JPEG 2000 code stream of about this many bits a pixel."""
    is_colour = pixels.ndim == 3
    ratio = (24 if is_colour else 8) / bpp
    options: dict[str, Any] = {"irreversible": True, "no_jp2": True, "mct": int(is_colour)}
    return save(pixels, "JPEG2000", quality_mode="rates", quality_layers=[ratio], **options)


class Codec(NamedTuple):
    """How to write a picture at a setting, the settings to try, and how to read the file."""

    write: Callable[[Pixels, float], bytes]
    settings: Sequence[float]
    read: Callable[[bytes], Pixels] = show

    def points(
        self, pixels: Pixels, score: Callable[[Pixels, Pixels], float]
    ) -> list[tuple[float, float]]:
        """Return the score and the logarithm of the size at each setting."""
        files = (self.write(pixels, setting) for setting in self.settings)
        return [(score(pixels, self.read(data)), float(np.log(len(data)))) for data in files]


def by_pillow(format_name: str, settings: Sequence[float], **options: Any) -> Codec:
    """Return one of Pillow's codecs, whose setting is its quality."""
    return Codec(lambda pixels, quality: save(pixels, format_name, quality, **options), settings)


def ours(target: str, settings: Sequence[float], **options: Any) -> Codec:
    """Return pyfic, whose setting is the value of `target`."""

    def write(pixels: Pixels, value: float) -> bytes:
        chosen: dict[str, Any] = {**options, target: value}
        return pyfic.encode(pixels, threads=1, **chosen)

    return Codec(write, settings, partial(pyfic.decode, threads=1))


AVIF = by_pillow("AVIF", (32, 46, 60, 76), speed=6, max_threads=1)
AVIF_FOR_PSNR = by_pillow(
    "AVIF", (20, 36, 52, 70), speed=6, max_threads=1, subsampling="4:4:4", advanced={"tune": "psnr"}
)


def interpolated(
    points: Iterable[tuple[float, float]], wanted: Sequence[float]
) -> NDArray[np.float64]:
    """Return the second value of the points at given first ones; the end pieces go on straight."""
    known, values = np.array(sorted(dict(points).items())).T
    upper = np.clip(np.searchsorted(known, wanted), 1, len(known) - 1)
    share = (np.asarray(wanted) - known[upper - 1]) / (known[upper] - known[upper - 1])
    return np.asarray(values[upper - 1] + share * (values[upper] - values[upper - 1]))
