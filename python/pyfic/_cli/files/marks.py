"""The mark by which a batch knows its own earlier outputs, whatever their names.

The mark describes the file and not the picture. So it has a block of its own, which displaces none
of the user's metadata, and which programs that edit the picture do not copy.
"""

import contextlib
import dataclasses
import io
import os
import re
import struct
from pathlib import Path
from typing import BinaryIO, NamedTuple

from PIL import PngImagePlugin

from pyfic._cli.files.output import STANDARD_STREAM
from pyfic._format import container
from pyfic._pictures import Picture
from pyfic._plugins import pillow

# The commands that can write what they also take from folders, as their marks name them.
ENLARGE = "pyfic enlarge"
DECODE = "pyfic decode"

_GENERATION = re.compile(r"generation ([0-9]{1,9})\.")
# A mark lies within this many bytes of the start or the end, or of a JPEG's last APP segment.
_REACH = 128

_PNG_CHUNK = b"pfIC"  # By its letters' case: optional, private, and not to be copied by editors.
_PNG_END_BYTES = 12
_JPEG_START = b"\xff\xd8"
_JPEG_APP0, _JPEG_APP15 = b"\xff\xe0", b"\xff\xef"
_GIF_APPLICATION = b"\x21\xff\x0bPYFICMRK1.0"
_TGA_FOOTER_BYTES = 26
_PPM_MAGIC_BYTES = 3
# The offset and the size of a header's field that Pillow has no use for.
_SPARE_FIELDS = {"PCX": (74, 54), "SGI": (24, 80)}


class Mark(NamedTuple):
    """Which command wrote a file, and how often it has now been run on the picture."""

    command: str
    generation: int


def generation_of(path: Path, command: str) -> int:
    """Return the generation in the mark that `command` left in a file, or 0 if it has none."""
    # Whatever cannot be read here is an input, and its own task reports the fault.
    with contextlib.suppress(OSError, ValueError):
        if path != STANDARD_STREAM and path.is_file():  # Reading would use up a pipe.
            with path.open("rb") as file:
                found = _GENERATION.match(_text_of(file, command))
            return int(found[1]) if found else 0
    return 0


def without_marks(picture: Picture) -> Picture:
    """Return the picture of a .pyfic file without the text that marks that file."""
    text = tuple(
        (key, text)
        for key, text in picture.metadata.text
        if not (key in (ENLARGE, DECODE) and _GENERATION.fullmatch(text))
    )
    return Picture(picture.samples, dataclasses.replace(picture.metadata, text=text))


def add(mark: Mark, file: BinaryIO, format_name: str) -> None:
    """Put a mark into a file that `output.save` has just written."""
    text = f"generation {mark.generation}."
    line = f"{mark.command}, {text}".encode()
    end = file.seek(0, os.SEEK_END)
    match format_name:
        case pillow.FORMAT:
            _add_text(file, mark.command, text)
        case "PNG":
            chunk = io.BytesIO()
            PngImagePlugin.putchunk(chunk, _PNG_CHUNK, line)
            _insert(file, end - _PNG_END_BYTES, chunk.getvalue())
        case "JPEG" | "MPO":
            segment = _JPEG_APP15 + struct.pack(">H", 2 + len(line)) + line
            _insert(file, _end_of_jpeg_apps(file), segment)
        case "WEBP":
            file.write(b"PFIC" + struct.pack("<I", len(line)) + line + bytes(len(line) % 2))
            _overwrite(file, 4, struct.pack("<I", file.tell() - 8))  # The size of all chunks.
        case "AVIF" | "JPEG2000":
            file.write(struct.pack(">I", 8 + len(line)) + b"free" + line)
        case "GIF":
            _insert(file, end - 1, _GIF_APPLICATION + bytes([len(line)]) + line + b"\0")
            _overwrite(file, 0, b"GIF89a")  # The first version with extensions.
        case "PPM":
            _insert(file, _PPM_MAGIC_BYTES, b"# " + line + b"\n")
        case "EPS":
            file.write(b"% " + line + b"\n")
        case "PDF":
            start = file.seek(end - _REACH)
            _insert(file, start + file.read().rindex(b"startxref"), b"% " + line + b"\n")
        case "TGA":
            _insert(file, end - _TGA_FOOTER_BYTES, line)
        case "PCX" | "SGI":
            offset, size = _SPARE_FIELDS[format_name]
            _overwrite(file, offset, line.ljust(size, b"\0"))
        case _:  # Readers of TIFF, BMP and the rest go by offsets and sizes, and stop before this.
            file.write(line)


def _text_of(file: BinaryIO, command: str) -> str:
    """Return what follows the command's name in the places where a mark can be."""
    head = file.read(_REACH)
    if head.startswith(container.MAGIC):
        file.seek(0)
        _, metadata = container.read_head(file.read)
        return dict(metadata.text).get(command, "")
    end = _end_of_jpeg_apps(file) if head.startswith(_JPEG_START) else file.seek(0, os.SEEK_END)
    start = file.seek(max(end - _REACH, 0))
    _, name, text = (head + file.read(end - start)).rpartition(f"{command}, ".encode())
    return text.decode("latin-1") if name else ""


def _add_text(file: BinaryIO, key: str, text: str) -> None:
    """A .pyfic file has no private blocks, so its mark is one of its texts."""
    file.seek(0)
    kind, payload, metadata = container.unpack(file.read())
    metadata = dataclasses.replace(metadata, text=(*metadata.text, (key, text)))
    _overwrite(file, 0, container.pack(kind, payload, metadata))
    file.truncate()


def _end_of_jpeg_apps(file: BinaryIO) -> int:
    """Return where the segments of JFIF, EXIF and the like end, which must come first."""
    end = file.seek(len(_JPEG_START))
    while len(head := file.read(4)) == 4 and _JPEG_APP0 <= head[:2] <= _JPEG_APP15:
        end = file.seek(end + 2 + int.from_bytes(head[2:]))
    return end


def _insert(file: BinaryIO, position: int, data: bytes) -> None:
    file.seek(position)
    rest = file.read()
    _overwrite(file, position, data)
    file.write(rest)


def _overwrite(file: BinaryIO, position: int, data: bytes) -> None:
    file.seek(position)
    file.write(data)
