"""Opening image files with Pillow, with errors that name the file and its format."""

import contextlib
import io
import os
import struct
from collections.abc import Iterator
from typing import IO, TypeAlias

from PIL import Image, UnidentifiedImageError

from pyfic._base import files, limits
from pyfic._pictures import png_keys

Source: TypeAlias = str | os.PathLike[str] | IO[bytes]

_HEAD_BYTES = 4096
# Formats that people have and Pillow does not know: (offset, signature, name).
_FOREIGN_FORMATS = [
    (4, b"ftyphei", "HEIC"),
    (0, b"\xff\x0a", "JPEG XL"),
    (4, b"JXL ", "JPEG XL"),
    (0, b"v/1\x01", "OpenEXR"),
    (0, b"#?RADIANCE", "Radiance HDR"),
    (128, b"DICM", "DICOM"),
    (0, b"%PDF", "PDF"),
    (0, b"<svg", "SVG"),
    (0, b"<?xml", "SVG or XML"),
    (0, b"\x93NUMPY", "NumPy"),
]


class UnreadablePicture(OSError, ValueError):
    """A bad argument to pyfic's callers, and an OSError to those who are used to Pillow."""


@contextlib.contextmanager
def opened(source: Source, name: str, max_pixels: int | None) -> Iterator[Image.Image]:
    """Yield the image in a file, not yet decoded."""
    # Given a path, Pillow would map the file, and it then misreads a TIFF that lies on its side.
    with files.reader(source, "image") as stream:
        seekable = hasattr(stream, "seekable") and stream.seekable()
        file = stream if seekable else io.BytesIO(stream.read())
        with reading(name, None, max_pixels):
            file = png_keys.with_keys_marked(file)
            try:
                image = Image.open(file)
            except UnidentifiedImageError:
                raise UnreadablePicture(f"{name}: {_diagnose(_head_of(file))}") from None
        with contextlib.closing(image) if file is not source else image:
            yield image


@contextlib.contextmanager
def reading(name: str, format_name: str | None, max_pixels: int | None) -> Iterator[None]:
    """Turn what Pillow raises on a bad file, which may be of any type, into UnreadablePicture."""
    try:
        yield
    except Image.DecompressionBombError:
        raise UnreadablePicture(f"{name}: {limits.pillow_excess(max_pixels)}") from None
    except (UnreadablePicture, MemoryError, Warning):
        raise
    except Exception as error:
        what = f"{format_name} file" if format_name else "file"
        cause = str(error) or type(error).__name__
        raise UnreadablePicture(f"{name}: Pillow cannot read this {what}: {cause}") from error


def open_file_of(image: Image.Image) -> IO[bytes] | None:
    """Return the file that `image` reads its frames from, if that is still open."""
    for attribute in ("_fp", "fp"):
        with contextlib.suppress(AttributeError, OSError, ValueError):
            file: IO[bytes] = getattr(image, attribute)
            file.tell()
            return file
    return None


@contextlib.contextmanager
def file_of(image: Image.Image) -> Iterator[IO[bytes]]:
    """Yield the file that `image` came from, at its start; an empty one if it is not to be had."""
    with contextlib.ExitStack() as stack:
        file = open_file_of(image)
        if file is not None:
            stack.callback(file.seek, file.tell())
            file.seek(0)
        elif os.path.isfile(filename := getattr(image, "filename", "")):
            with contextlib.suppress(OSError):
                file = stack.enter_context(open(filename, "rb"))
        yield io.BytesIO() if file is None else file


def file_head(image: Image.Image) -> bytes:
    """Return the first bytes of the file that `image` came from, if they are still to be had."""
    with file_of(image) as file:
        return file.read(_HEAD_BYTES)


def _head_of(file: IO[bytes]) -> bytes:
    position = file.tell()
    file.seek(0)
    head = file.read(_HEAD_BYTES)
    file.seek(position)
    return head


def _diagnose(head: bytes) -> str:
    if not head:
        return "the file is empty"
    for offset, signature, name in _FOREIGN_FORMATS:
        if head.startswith(signature, offset):
            return f"the format seems to be {name}, which Pillow cannot read: convert it to PNG"
    for name, (_, accepts) in Image.OPEN.items():
        with contextlib.suppress(IndexError, struct.error):
            if accepts and accepts(head[:16]):
                return (
                    f"the format seems to be {name}, but the file is damaged or of a kind that "
                    "Pillow cannot read: convert it to PNG with another tool"
                )
    return "not a picture in any format that Pillow knows"
