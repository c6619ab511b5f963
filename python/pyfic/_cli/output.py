"""Where commands write: never over their input, and over other files only with --force."""

import contextlib
import io
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO, TextIO

import numpy as np

from pyfic._base import checks
from pyfic._base.files import atomic_writer
from pyfic._codec.encode import encode_picture
from pyfic._codec.target import Target
from pyfic._pictures import Picture, saving
from pyfic._pictures.arrays import Samples
from pyfic._plugins import pillow

STANDARD_STREAM = Path("-")


def check(path: Path, *, force: bool, inputs: Iterable[Path] = ()) -> None:
    """Raise ValueError unless `path` may be written. Call it before the work, to waste none."""
    if path == STANDARD_STREAM:
        if sys.stdout.isatty():
            raise ValueError("will not write binary data to a terminal: redirect it, or use -o")
    elif path.is_dir():
        raise ValueError(f"{path} is a folder")
    elif path.exists():
        if any(source.exists() and path.samefile(source) for source in inputs):
            raise ValueError(f"{path} is an input, and is never overwritten: use another -o")
        if not force and not _is_stream(path):
            raise ValueError(f"{path} exists: use -o for another name, or --force to overwrite it")


@contextlib.contextmanager
def writer(path: Path, *, force: bool) -> Iterator[BinaryIO]:
    """Yield a seekable file whose contents reach `path` only if the block ends without an error."""
    if path == STANDARD_STREAM or _is_stream(path):
        buffer = io.BytesIO()
        yield buffer
        if path == STANDARD_STREAM:
            sys.stdout.buffer.write(buffer.getbuffer())
            sys.stdout.buffer.flush()
        else:  # A rename would replace the device or the pipe with a plain file.
            path.write_bytes(buffer.getbuffer())
    else:
        with atomic_writer(path, overwrite=force) as file:
            yield file


def write_picture(path: Path, samples: Samples, *, force: bool) -> None:
    """Write (H, W) or (H, W, C) samples in the format that the path's extension names."""
    format_name = saving.format_for(path.suffix or "png")
    with writer(path, force=force) as file:
        save(Picture(np.atleast_3d(samples)), file, format_name, path, checks.thread_count(None))


def save(picture: Picture, file: BinaryIO, format_name: str, path: Path, threads: int) -> None:
    """Write a picture in any format. Ours holds more than would pass through Pillow."""
    if format_name == pillow.FORMAT:
        file.write(encode_picture(picture, Target.of(), strip=False, threads=threads))
    else:
        saving.save(picture, file, format_name, str(path))


def report_stream(paths: Iterable[Path]) -> TextIO:
    """Return where to print, which is not standard output if a file is written there."""
    taken = any(path in (STANDARD_STREAM, Path("/dev/stdout")) for path in paths)
    return sys.stderr if taken else sys.stdout


def _is_stream(path: Path) -> bool:
    """Tell whether `path` is a pipe or a device such as /dev/null, which holds nothing to lose."""
    return path.is_char_device() or path.is_fifo()
