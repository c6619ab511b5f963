"""What a file says about its colours, and Pillow does not pass on."""

import io
import struct
from collections.abc import Iterator
from typing import IO, NamedTuple

from PIL import Image

from pyfic._pictures import opening, png_keys

# The boxes that describe a picture come before its data, within this many bytes.
_BOXES_BYTES = 1 << 20
_BMP_V5_BYTES = 124
# JPEG 2000's boxes that hold colour specifications, and how deep they nest.
_JP2_HEADERS, _JP2_DEPTH = (b"jp2h", b"jplh", b"cgrp"), 2
# A restricted ICC profile, and any.
_JP2_ICC_METHODS = (2, 3)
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
    for kind, length in png_keys.chunks(file):
        if (kind, length) == (b"cICP", 4):
            return ColourTags(cicp=file.read(4))
        if kind == b"IDAT":
            break
    return ColourTags()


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
    """Take the profile of the highest precedence, and of several such the first."""
    profile, highest = None, None
    for length in _colour_boxes(file, 0, file.seek(0, io.SEEK_END), _JP2_DEPTH):
        method, precedence = struct.unpack("Bbx", file.read(3))
        is_profile = method in _JP2_ICC_METHODS and 3 < length <= _MOST_PROFILE_BYTES
        if is_profile and (highest is None or precedence > highest):
            profile, highest = file.read(length - 3), precedence
    return ColourTags(profile)


def _colour_boxes(file: IO[bytes], start: int, end: int, depth: int) -> Iterator[int]:
    """Yield the length of each colour specification in this span, with `file` at its data."""
    while start + 8 <= end:
        file.seek(start)
        length, kind = struct.unpack(">I4s", file.read(8))
        if length == 1:
            length = int.from_bytes(file.read(8))
        data, start = file.tell(), start + length if length else end
        if not data <= start <= end:  # A bare codestream, or damage.
            return
        if kind == b"colr":
            yield start - data
        elif kind in _JP2_HEADERS and depth:
            yield from _colour_boxes(file, data, start, depth - 1)
