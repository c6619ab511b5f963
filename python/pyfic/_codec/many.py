"""Many pictures at once, on threads, processes or a cluster."""

import contextlib
import dataclasses
import os
import sys
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Executor
from pathlib import Path
from typing import Any, Literal

import numpy as np
from PIL import Image

from pyfic import _pictures
from pyfic._base import checks, executors, limits
from pyfic._base.progress import Callback
from pyfic._codec.coder import Coder
from pyfic._codec.encode import encode_picture
from pyfic._codec.target import DEFAULT_EFFORT, Target
from pyfic._engine.model import Pool, Quantizer
from pyfic._engine.search_options import SearchOptions
from pyfic._pictures import ImageLike, Picture
from pyfic._workbench.partitions import Partition


def encode_many(
    images: Iterable[ImageLike],
    executor: Executor | None = None,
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
    threads: int | None = 1,
    max_pixels: int | None = None,
    max_pending: int | None = None,
) -> Generator[bytes, None, None]:
    """Compress pictures in parallel, and yield their files' contents in the same order.

    Parameters
    ----------
    images : iterable
        Of anything that `encode` takes. It is read only as results are taken, so it may be endless.
        Paths are opened by the workers; other images are copied as they are read.
    executor : concurrent.futures.Executor, optional
        Threads, processes, or a Dask client. It is not shut down. The default is a thread for each
        core.
    quality, bpp, psnr, effort, tune, search, partition, pool, quantizer, frame, strip, max_pixels
        As in `encode`.
    threads : int
        Threads for each picture. The default of 1 leaves the cores to the executor's workers.
    max_pending : int, optional
        The most pictures in flight, which bounds the memory. The default is twice the workers.

    Yields
    ------
    bytes
        The same as `encode` gives. A picture that fails raises when its turn comes, with its
        position in a note, and the work that is pending is cancelled.

    Examples
    --------
    >>> import numpy as np, pyfic
    >>> images = (np.full((16, width), 200, np.uint8) for width in (10, 20, 30))
    >>> [pyfic.info(data).width for data in pyfic.encode_many(images, quality=60)]
    [10, 20, 30]
    """
    if isinstance(images, str | bytes | os.PathLike | Image.Image) or not isinstance(
        images, Iterable
    ):
        raise TypeError(f"images must be an iterable of images, not {type(images).__name__}")
    if isinstance(images, np.ndarray) and images.ndim < 4 and _is_one_picture(images.shape):
        raise ValueError(f"images has shape {images.shape}, that of one picture: use encode")
    if executor is not None and hasattr(executor, "get_executor"):
        executor = executor.get_executor()  # A Dask client's own futures are of another kind.
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must be an Executor, not {type(executor).__name__}")
    options = _Options(
        Target.of(quality, bpp, psnr, effort, tune, Coder(search, partition, pool, quantizer)),
        frame,
        checks.flag("strip", strip),
        checks.thread_count(1 if threads is None else threads),
        limits.pixel_limit(max_pixels),
    )
    if max_pending is not None:
        max_pending = checks.integer("max_pending", max_pending, 1, sys.maxsize)
    return _results(images, executor, options, max_pending)


@dataclasses.dataclass(frozen=True)
class _Options:
    target: Target
    frame: int | None
    strip: bool
    threads: int
    max_pixels: int


class _Job:
    """One picture's work, in a form that pickles."""

    def __init__(
        self, position: int, image: ImageLike, options: _Options, progress: Callback | None
    ) -> None:
        self.position, self.options, self.progress = position, options, progress
        # Dask takes equal jobs for one, though a file may have changed between them.
        self.nonce = os.urandom(16)
        self.source: Path | Picture
        if isinstance(image, str | os.PathLike):
            self.source = Path(image).absolute()  # A worker may have another working folder.
            return
        # Open files do not pickle, and the caller may reuse a buffer or move on to the next frame.
        with self._noting_position():
            self.source = _pictures.load(image, options.frame, options.max_pixels)
        if not self.source.samples.flags.owndata or self.source.samples is image:
            self.source = Picture(self.source.samples.copy(), self.source.metadata)

    def __call__(self) -> bytes:
        options, picture = self.options, self.source
        with self._noting_position():
            if isinstance(picture, Path):
                picture = _pictures.load(picture, options.frame, options.max_pixels)
            return encode_picture(
                picture,
                options.target,
                strip=options.strip,
                threads=options.threads,
                progress=self.progress,
            )

    @contextlib.contextmanager
    def _noting_position(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            error.add_note(f"in images[{self.position}]")
            raise


def _results(
    images: Iterable[ImageLike],
    executor: Executor | None,
    options: _Options,
    max_pending: int | None,
) -> Generator[bytes, None, None]:
    with contextlib.ExitStack() as stack:
        check = None
        if executor is None:
            workers = max(1, checks.thread_count(None) // options.threads)
            executor, check = stack.enter_context(executors.thread_pool(workers))
        jobs = (_Job(position, image, options, check) for position, image in enumerate(images))
        yield from executors.in_order(jobs, executor, max_pending or 2 * _worker_count(executor))


def _is_one_picture(shape: tuple[int, ...]) -> bool:
    """Iterating over an RGB array would yield its rows, each a valid grey picture."""
    return len(shape) < 3 or shape[2] <= _pictures.arrays.MAX_CHANNELS


def _worker_count(executor: Any) -> int:
    """Executors have no public size; the standard library's and Dask's keep it here."""
    workers = getattr(executor, "_max_workers", None)
    if hasattr(getattr(executor, "_client", None), "nthreads"):
        workers = sum(executor._client.nthreads().values())
    return workers if isinstance(workers, int) and workers > 0 else checks.thread_count(None)
