"""Where commands write: never over their input, and over other files only with --force."""

import contextlib
import errno
import io
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO, TextIO

import numpy as np

from pyfic._base import checks
from pyfic._base.files import atomic_writer, check_writable
from pyfic._codec.encode import encode_picture
from pyfic._codec.target import Target
from pyfic._pictures import Picture, saving
from pyfic._pictures.arrays import Samples
from pyfic._plugins import pillow

STANDARD_STREAM = Path("-")


def check(
    path: Path, *, force: bool, inputs: Iterable[Path] = (), make_folders: bool = False
) -> None:
    """Raise unless `path` can be written. Call it before the work, to waste none.

    ValueError means that the name is taken, and OSError that the place cannot be written.
    With `make_folders`, the caller will make the folders that are missing.
    """
    if path == STANDARD_STREAM:
        if sys.stdout.isatty():
            raise ValueError("will not write binary data to a terminal: redirect it, or use -o")
        return
    if path.is_dir():
        raise ValueError(f"{path} is a folder")
    if path.exists():
        if any(source.exists() and path.samefile(source) for source in inputs):
            raise ValueError(f"{path} is an input, and is never overwritten: use another -o")
        if not force and not is_stream(path):
            raise ValueError(f"{path} exists: use -o for another name, or --force to overwrite it")
    if not is_stream(path):
        _check_folder(path, make_folders)
    elif not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))


@contextlib.contextmanager
def writer(path: Path, *, force: bool) -> Iterator[BinaryIO]:
    """Yield a seekable file whose contents reach `path` only if the block ends without an error."""
    if is_stream(path):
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


def picture_format(path: Path) -> str:
    """Return Pillow's name for the format that the path's extension names, or raise ValueError."""
    return saving.format_for(path.suffix or "png")


def write_picture(path: Path, samples: Samples, *, force: bool) -> None:
    """Write (H, W) or (H, W, C) samples in the format that the path's extension names."""
    format_name = picture_format(path)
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


def is_stream(path: Path) -> bool:
    """Tell whether `path` is -, a pipe or a device such as /dev/null, with nothing to lose."""
    return path == STANDARD_STREAM or path.is_char_device() or path.is_fifo()


def _check_folder(path: Path, make_folders: bool) -> None:
    """Raise OSError unless a file can be made where `path`, or the link of that name, leads."""
    folder = Path(os.path.realpath(path)).parent
    if make_folders:
        folder = next((above for above in (folder, *folder.parents) if above.exists()), folder)
    if not folder.is_dir():
        cause = "is not a folder" if folder.exists() else "does not exist"
        raise OSError(f"cannot write {path}: {folder} {cause}")
    try:
        with contextlib.suppress(FileNotFoundError):
            path.lstat()  # This fails if the name is too long, or is not allowed.
        check_writable(folder)
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror}") from None
