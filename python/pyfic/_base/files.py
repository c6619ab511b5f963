"""Reading users' files, and writing them so that a failure leaves the old one whole."""

import contextlib
import errno
import io
import os
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import IO, BinaryIO


@contextlib.contextmanager
def reader(source: str | os.PathLike[str] | IO[bytes], argument: str) -> Iterator[IO[bytes]]:
    """Yield a path's file, or the caller's own, which is left open."""
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            yield file
    elif isinstance(source, io.TextIOBase):
        raise TypeError(f"{argument} is a text file: open it in binary mode, with 'rb'")
    else:
        yield source


@contextlib.contextmanager
def atomic_writer(path: Path, *, overwrite: bool) -> Iterator[BinaryIO]:
    """Yield a temporary file beside `path` that takes its name once it is complete."""
    target = Path(os.path.realpath(path))
    temporary = _temporary_in(target.parent)
    try:
        with temporary.open("x+b") as file:
            with contextlib.suppress(OSError):
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        if overwrite:
            temporary.replace(target)
        else:
            _rename_without_replacing(temporary, target)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def check_writable(folder: Path) -> None:
    """Raise OSError unless `atomic_writer` can work in `folder`. Only a trial tells for certain."""
    temporary = _temporary_in(folder)
    temporary.touch(exist_ok=False)
    temporary.unlink()


def _temporary_in(folder: Path) -> Path:
    return folder / f".pyfic-{os.urandom(6).hex()}.tmp"


def _rename_without_replacing(source: Path, target: Path) -> None:
    try:
        os.link(source, target)  # Unlike a rename, this fails if another writer came first.
    except OSError:
        if target.exists():
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST)) from None
        source.replace(target)  # The file system has no hard links.
