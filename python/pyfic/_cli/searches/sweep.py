"""`--sweep`: size against PSNR, from the fractal coder."""

import math
import time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyfic._codec.coder import Coder
from pyfic._codec.decode import decode
from pyfic._codec.encode import encode

QUALITIES = (10, 30, 50, 70, 85, 95)


class Point(NamedTuple):
    """One file. Its PSNR is None if nothing was lost, as JSON has no infinity."""

    quality: int
    seconds: float
    psnr: float | None
    bytes: int
    bpp: float


def psnr_of(decoded: NDArray[np.uint8], gray: NDArray[np.uint8]) -> float | None:
    """Return the PSNR in dB, or None for equal pictures."""
    error = float(np.mean(np.square(decoded - gray.astype(np.float32))))
    return 10 * math.log10(255**2 / error) if error else None


def measure(gray: NDArray[np.uint8], coder: Coder, quality: int, threads: int) -> Point:
    """Code the picture at one quality."""
    started = time.perf_counter()
    data = encode(gray, quality=quality, **vars(coder), threads=threads, progress=True)
    seconds = time.perf_counter() - started
    psnr = psnr_of(decode(data, threads=threads), gray)
    return Point(quality, seconds, psnr, len(data), 8 * len(data) / gray.size)
