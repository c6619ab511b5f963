"""What a file says about its colours, and Pillow does not pass on."""

import io
import struct
from typing import IO, NamedTuple

from PIL import Image

from pyfic._pictures import opening

# The boxes that describe a picture come before its data, within this many bytes.
_BOXES_BYTES = 1 << 20
_BMP_V5_BYTES = 124
_MOST_PROFILE_BYTES = 16 << 20
# By ITU-T H.273: the primaries and the transfer functions that viewers show as sRGB.
_USUAL_PRIMARIES, _USUAL_TRANSFERS = (1, 2), (2, 13)


class ColourTags(NamedTuple):
    """An ICC profile, and PNG's cICP: primaries, transfer, matrix and range."""

    profile: bytes | None = None
    cicp: bytes | None = None


def read(image: Image.Image) -> ColourTags:
    """Return what the image's file holds, if that is still to be had."""
    readers = {"PNG": _png, "AVIF": _avif, "BMP": _bmp, "JPEG2000": _jpeg2000}
    if image.format not in readers:
        return ColourTags()
    with opening.file_of(image) as file:
        try:
            return readers[image.format](file)
        except struct.error:  # Pillow judges a file that is cut short.
            return ColourTags()


def _png(file: IO[bytes]) -> ColourTags:
    file.seek(8)
    while True:
        length, kind = struct.unpack(">I4s", file.read(8))
        if (kind, length) == (b"cICP", 4):
            return ColourTags(cicp=file.read(4))
        if kind == b"IDAT":
            return ColourTags()
        file.seek(length + 4, io.SEEK_CUR)


def _avif(file: IO[bytes]) -> ColourTags:
    before, _, rest = file.read(_BOXES_BYTES).partition(b"colrnclx")
    primaries, transfer = struct.unpack_from(">2H", rest)
    is_usual = primaries in _USUAL_PRIMARIES and transfer in _USUAL_TRANSFERS
    # In AVIF a profile overrules these; in PNG they would overrule it.
    if is_usual or max(primaries, transfer) > 255 or b"colrprof" in before + rest:
        return ColourTags()
    return ColourTags(cicp=bytes([primaries, transfer, 0, 1]))  # Pillow gives full-range RGB.


def _bmp(file: IO[bytes]) -> ColourTags:
    size, space, offset, length = struct.unpack("<14xI52x4s52xII", file.read(134))
    if size < _BMP_V5_BYTES or space != b"DEBM":
        return ColourTags()
    file.seek(14 + offset)
    return ColourTags(file.read(min(length, _MOST_PROFILE_BYTES)))


def _jpeg2000(file: IO[bytes]) -> ColourTags:
    before, found, rest = file.read(_BOXES_BYTES).partition(b"jp2c")[0].partition(b"colr\x02")
    return ColourTags(rest[2 : int.from_bytes(before[-4:]) - 9] if found else None)
