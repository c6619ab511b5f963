"""A picture to a .pyfic file."""

import dataclasses
from typing import Literal

from pyfic import _pictures
from pyfic._base import checks
from pyfic._base.progress import Callback, Progress, reporting
from pyfic._base.warnings import warn
from pyfic._codec.coder import Coder
from pyfic._codec.gamma import stated_gamma
from pyfic._codec.target import DEFAULT_EFFORT, Target
from pyfic._engine.model import Pool, Quantizer
from pyfic._engine.search_options import SearchOptions
from pyfic._format import container, records
from pyfic._pictures import ImageLike, Picture
from pyfic._pictures.metadata import Metadata
from pyfic._workbench.partitions import Partition


def encode(
    image: ImageLike,
    *,
    quality: float | None = None,
    bpp: float | None = None,
    psnr: float | None = None,
    effort: int = DEFAULT_EFFORT,
    tune: Literal["eye", "psnr"] | None = None,
    search: str | SearchOptions | None = None,
    partition: Partition | None = None,
    pool: Pool | None = None,
    quantizer: Quantizer | None = None,
    frame: int | None = None,
    strip: bool = False,
    threads: int | None = None,
    max_pixels: int | None = None,
    progress: Progress = None,
) -> bytes:
    """Compress a picture, and return the contents of its .pyfic file.

    Parameters
    ----------
    image : ndarray, PIL image, path or binary file
        An array has shape (H, W), or (H, W, C) with 1 to 4 channels: grey, grey and alpha, RGB, or
        RGB and alpha. It holds uint8, uint16, bool, floats in 0..1 (coded in 8 bits) or other
        integers in 0..255. A file is anything that Pillow opens; it is turned upright first.
    quality : float, optional
        0 to 100. The default is 75. Give at most one of `quality`, `bpp` and `psnr`.
    bpp : float, optional
        A ceiling on the size of the whole file, in bits per pixel. Texts that leave no room for
        the picture are dropped, with a warning.
    psnr : float, optional
        A floor on the decoded picture's PSNR, in dB. For 16-bit samples the peak is the span of
        the visible values.
    effort : int
        1 (fastest) to 9 (smallest file). In the fractal coder it sets how far the search reaches,
        and how many rounds are made.
    tune : {"eye", "psnr"}, optional
        Spend the bytes on what people see, or on the least squared error. The default is the eye,
        unless the samples have 16 bits or the target is a `psnr`.
    search, partition, pool, quantizer : optional
        As for `fit`. Naming any of them selects the fractal coder, which writes a pure fractal
        code. It takes only 8-bit pictures, and picks whichever of these four you leave out. It
        changes the partition to meet a `quality`, `bpp` or `psnr`; if you give none of those, your
        partition is used unchanged.
    frame : int, optional
        The frame of an animation, or the page of a document, counted from 0. Such files are
        refused without it.
    strip : bool
        Drop all metadata: the colour tags, EXIF, XMP, resolution and text.
    threads : int, optional
        The default is every core. The bytes do not depend on it.
    max_pixels : int, optional
        Refuse larger pictures. The default is PYFIC_MAX_PIXELS in the environment, else 2**28.
    progress : callable or bool, optional
        A function is called with the fraction done, and may raise to cancel. True draws a bar if
        standard error is a terminal.

    Returns
    -------
    bytes

    Raises
    ------
    ValueError
        If the picture is ambiguous, unreadable or too large, or if `bpp` or `psnr` cannot be met;
        the message then gives the nearest value that can.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> y, x = np.mgrid[:128, :128]
    >>> image = (128 + 100 * np.sin(x / 9) * np.cos(y / 13)).astype(np.uint8)
    >>> data = pyfic.encode(image, bpp=0.5)
    >>> len(data) <= 128 * 128 * 0.5 / 8
    True
    """
    target = Target.of(quality, bpp, psnr, effort, tune, Coder(search, partition, pool, quantizer))
    strip = checks.flag("strip", strip)
    threads = checks.thread_count(threads)
    with reporting(progress, "encoding") as callback:
        picture = _pictures.load(image, frame, max_pixels)
        return encode_picture(picture, target, strip=strip, threads=threads, progress=callback)


def encode_picture(
    picture: Picture, target: Target, *, strip: bool, threads: int, progress: Callback | None = None
) -> bytes:
    """Return the file for a loaded picture and checked options."""
    if not strip:
        picture.metadata.warn_of_losses()
    kind = container.Kind.CODES if target.coder else container.Kind.PICTURE
    metadata = Metadata() if strip else picture.metadata
    head = bare = container.pack_head(kind, dataclasses.replace(metadata, text=()))
    if len(records.pack_text(metadata.text)) > records.MAX_RECORD_BYTES:
        warn(f"the picture's texts are dropped: the limit is {records.MAX_RECORD_BYTES:,} bytes")
    elif metadata.text:
        head = container.pack_head(kind, metadata)
    height, width, _ = picture.samples.shape
    stream = target.encode(
        picture.samples,
        pixels=height * width,
        overhead=container.overhead(bare),
        optional=len(head) - len(bare),
        threads=threads,
        progress=progress,
        gamma=None if strip else stated_gamma(picture.metadata),
    )
    if len(stream) > target.room(height * width, container.overhead(head)):
        warn(
            f"the picture's texts are dropped: their {len(head) - len(bare):,} bytes "
            f"leave no room for it in bpp={target.value:g}"
        )
        head = bare
    return container.seal(head, stream)
