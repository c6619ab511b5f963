"""A .pyfic file to pixels."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyfic import _core
from pyfic._base import checks, limits
from pyfic._base.progress import Callback, Progress, reporting
from pyfic._format import container
from pyfic._format.container import Kind, Readable
from pyfic._format.info import describe
from pyfic._pictures import Picture, arrays
from pyfic._workbench.code import FractalCode


def decode(
    data: Readable,
    *,
    scale: float = 1,
    region: Sequence[int] | None = None,
    threads: int | None = None,
    max_pixels: int | None = None,
    progress: Progress = None,
) -> NDArray[Any]:
    """Return the pixels of a .pyfic file, from `encode` or from `FractalCode.to_bytes`.

    Parameters
    ----------
    data : bytes, path or binary file
    scale : float
        Decode the attractor at this multiple of the original size, such as 4 or 1 / 8. Sides are
        rounded to the nearest pixel, and are at least 1.
    region : (y, x, height, width), optional
        Decode only this part of the scaled picture, from the tiles that it needs. The result is
        that of ``decode(data, scale=scale)[y : y + height, x : x + width]``.
    threads : int, optional
        The default is every core. The pixels do not depend on it.
    max_pixels : int, optional
        Refuse a larger picture or result. The default is PYFIC_MAX_PIXELS in the environment, else
        2**28.
    progress : callable or bool, optional
        A function is called with the fraction done, and may raise to cancel. True draws a bar if
        standard error is a terminal.

    Returns
    -------
    ndarray
        uint8 or uint16, of shape (H, W) for grey and (H, W, channels) otherwise.

    Raises
    ------
    DecodeError
        If the file is damaged, truncated, too new or over the pixel limit.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> data = pyfic.encode(np.zeros((40, 60, 3), np.uint8))
    >>> pyfic.decode(data).shape
    (40, 60, 3)
    >>> pyfic.decode(data, scale=4, region=(100, 0, 32, 48)).shape
    (32, 48, 3)
    """
    with reporting(progress, "decoding") as callback:
        picture = decode_picture(
            data,
            scale=scale,
            region=region,
            threads=threads,
            max_pixels=max_pixels,
            progress=callback,
        )
    return arrays.without_lone_channel(picture.samples)


def decode_picture(
    data: Readable,
    *,
    scale: float = 1,
    region: Sequence[int] | None = None,
    threads: int | None = None,
    max_pixels: int | None = None,
    progress: Callback | None = None,
) -> Picture:
    """Return the samples that `decode` does, with their metadata."""
    threads = checks.thread_count(threads)
    contents = container.read(data)
    parts = container.unpack(contents)
    about = describe(parts, len(contents))
    limits.check_header(about.height, about.width, max_pixels)
    height, width = limits.scaled_sides(about.height, about.width, scale)
    box = (0, 0, height, width) if region is None else _checked_region(region, height, width)
    limits.check_output(f"scale={scale}" if region is None else "region", *box[2:], max_pixels)
    if parts.kind is Kind.PICTURE:
        samples = _core.decode(parts.payload, height, width, box, threads, progress)
    else:  # A fractal code has no tiles: any range may need any part of the picture.
        if parts.kind is Kind.CODE:
            code = FractalCode._from_payload(parts.payload, max_pixels)
            whole = code.decode(scale, threads=threads, max_pixels=max_pixels, progress=progress)
        else:
            limits.attractor_size(about.height, about.width, scale, max_pixels)
            for stream in _core.code_streams(parts.payload):
                limits.check_ranges(_core.read_code_size(stream)[2], max_pixels)
            whole = _core.decode_codes(parts.payload, height, width, threads, progress)
        y, x, rows, columns = box
        samples = np.ascontiguousarray(np.atleast_3d(whole)[y : y + rows, x : x + columns])
    return Picture(samples, parts.metadata)


def _checked_region(region: Any, height: int, width: int) -> tuple[int, int, int, int]:
    if not hasattr(region, "__len__") or len(region) != 4:
        raise TypeError(f"region must be four integers, (y, x, height, width), not {region!r}")
    y, x, rows, columns = (
        checks.integer(f"region's {name}", value, least, limits.MAX_SIDE)
        for name, value, least in zip(
            ("y", "x", "height", "width"), region, (0, 0, 1, 1), strict=True
        )
    )
    if y + rows > height or x + columns > width:
        raise ValueError(
            f"region (y={y}, x={x}, height={rows}, width={columns}) reaches outside the picture, "
            f"which has height {height} and width {width} at this scale"
        )
    return y, x, rows, columns
