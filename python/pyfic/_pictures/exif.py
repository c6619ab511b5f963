"""Orientation and dimensions in EXIF and XMP.

EXIF is patched in place. Writing it out anew would move maker notes, which hold absolute offsets.
"""

import contextlib
import re
import struct
from typing import Any

from numpy.typing import NDArray

PREFIX = b"Exif\0\0"
UPRIGHT = 1

_ORDERS = {b"II": "<", b"MM": ">"}
_ORIENTATION_TAG = 0x0112
_INTEGER_FORMATS = {1: "B", 3: "H", 4: "I", 8: "h", 9: "i"}
_ENTRY_BYTES = 12
_EXIF_DIRECTORY_TAG = 0x8769
_SHORT, _LONG = 3, 4
# Each pair is along x and along y.
_SIZE_TAGS = ((0x0100, 0x0101), (0xA002, 0xA003))
_RESOLUTION_TAGS = ((0x011A, 0x011B), (0xA20E, 0xA20F))
# For each of XMP's namespaces, the names of the width and those of the height.
_SIZE_NAMES = {
    b"tiff": (b"ImageWidth", b"ImageLength|ImageHeight"),
    b"exif": (b"PixelXDimension", b"PixelYDimension"),
}
_PAIRED_NAMES = {
    b"tiff:XResolution": b"tiff:YResolution",
    b"exif:FocalPlaneXResolution": b"exif:FocalPlaneYResolution",
}
_PAIRED_NAMES |= {later: earlier for earlier, later in _PAIRED_NAMES.items()}
_XMP_ORIENTATION = re.compile(rb"""(tiff:Orientation(?:=["']|>))([0-9])(?![0-9])""")


def without_prefix(exif: bytes) -> bytes:
    """Return the TIFF structure alone; some writers put the prefix twice."""
    return exif.removeprefix(PREFIX).removeprefix(PREFIX)


def is_record(data: bytes) -> bool:
    """Tell whether `data` starts as EXIF does."""
    return data.startswith((PREFIX, b"II*\0", b"MM\0*"))


def take_orientation(exif: bytes, xmp: bytes) -> tuple[int, bytes, bytes]:
    """Return the orientation, 1 to 8, and the two records as they are once it has been applied."""
    orientation, exif = _take_from_exif(exif)
    if orientation is None:
        found = _XMP_ORIENTATION.search(xmp)
        orientation = int(found[2]) if found else UPRIGHT
    return (
        orientation if 1 <= orientation <= 8 else UPRIGHT,
        exif,
        _XMP_ORIENTATION.sub(rb"\g<1>1", xmp),
    )


def swaps_axes(orientation: int) -> bool:
    """Tell whether the picture is stored on its side."""
    return orientation >= 5


def with_resolution_swapped(exif: bytes) -> bytes:
    """Return `exif` with its resolutions along x and along y exchanged."""
    patched = bytearray(exif)
    for entries in _directories(exif):
        for pair in _RESOLUTION_TAGS:
            for to, source in (pair, pair[::-1]) if entries.keys() >= set(pair) else ():
                value = exif[entries[source] + 2 : entries[source] + _ENTRY_BYTES]
                patched[entries[to] + 2 : entries[to] + _ENTRY_BYTES] = value
    return bytes(patched)


def xmp_with_resolution_swapped(xmp: bytes) -> bytes:
    """Return `xmp` with its resolutions along x and along y exchanged."""
    return re.sub(b"|".join(_PAIRED_NAMES), lambda name: _PAIRED_NAMES[name[0]], xmp)


def with_size(exif: bytes, size: tuple[int, int]) -> bytes:
    """Return `exif` with any dimensions that it records set to this (width, height)."""
    patched = bytearray(exif)
    for entries in _directories(exif):
        order = _ORDERS[exif[:2]]
        for tags in _SIZE_TAGS:
            for tag, side in zip(tags, size, strict=True):
                if tag in entries:
                    (kind,) = struct.unpack_from(order + "H", exif, entries[tag] + 2)
                    kind = _SHORT if kind == _SHORT and side < 1 << 16 else _LONG
                    layout = order + "HI" + _INTEGER_FORMATS[kind]
                    struct.pack_into(layout, patched, entries[tag] + 2, kind, 1, side)
    return bytes(patched)


def recorded_size(exif: bytes) -> tuple[int, int] | None:
    """Return the (width, height) that `exif` records, the camera's before the main directory's."""
    for entries in reversed(_directories(exif)):
        for tags in _SIZE_TAGS:
            if entries.keys() >= set(tags):
                width, height = (_integer(exif, entries[tag]) for tag in tags)
                if width > 0 and height > 0:
                    return width, height
    return None


def xmp_with_size(xmp: bytes, size: tuple[int, int]) -> bytes:
    """Return `xmp` with any dimensions that it records set to this (width, height)."""
    for space, sides in _SIZE_NAMES.items():
        # The usual prefix is only a custom.
        binding = rb"""xmlns:([\w.-]+)\s*=\s*["']http://ns\.adobe\.com/%b/1\.0/["']""" % space
        prefixes = b"|".join(map(re.escape, {space, *re.findall(binding, xmp)}))
        for names, side in zip(sides, size, strict=True):
            name = rb"(?:%b):(?:%b)" % (prefixes, names)
            element = rb"(<%b(?:\s[^<>]*)?>\s*)\d+" % name
            # An attribute's tag ends before the next starts; a caption that quotes one does not.
            attribute = rb"""(\s%b\s*=\s*["']\s*)\d+(?=[^<>]*>)""" % name
            for pattern in (element, attribute):
                xmp = re.sub(pattern, rb"\g<1>%d" % side, xmp)
    return xmp


def as_stored(upright: NDArray[Any], orientation: int) -> NDArray[Any]:
    """Return the view of `upright` whose rows are the file's rows."""
    view = upright.swapaxes(0, 1) if swaps_axes(orientation) else upright
    return view[
        :: -1 if orientation in (3, 4, 6, 7) else 1, :: -1 if orientation in (2, 3, 7, 8) else 1
    ]


def _directories(exif: bytes) -> list[dict[int, int]]:
    """Return the entries of the main directory and of the camera's, as far as they are there."""
    found = []
    if order := _ORDERS.get(exif[:2]):
        with contextlib.suppress(struct.error):
            found.append(main := _entries(exif, order, 4))
            if _EXIF_DIRECTORY_TAG in main:
                found.append(_entries(exif, order, main[_EXIF_DIRECTORY_TAG] + 8))
    return found


def _entries(exif: bytes, order: str, pointer: int) -> dict[int, int]:
    """Return where each tag's entry lies, in the directory whose offset is stored at `pointer`."""
    (directory,) = struct.unpack_from(order + "I", exif, pointer)
    (count,) = struct.unpack_from(order + "H", exif, directory)
    places = range(directory + 2, len(exif) - _ENTRY_BYTES + 1, _ENTRY_BYTES)[:count]
    return {struct.unpack_from(order + "H", exif, place)[0]: place for place in places}


def _integer(exif: bytes, entry: int) -> int:
    """Return the value of the entry that lies here, or 0 if that is not one integer."""
    order = _ORDERS[exif[:2]]
    kind, count, field = struct.unpack_from(order + "HI4s", exif, entry + 2)
    if kind not in _INTEGER_FORMATS or count != 1:
        return 0
    return int(struct.unpack_from(order + _INTEGER_FORMATS[kind], field)[0])


def _take_from_exif(exif: bytes) -> tuple[int | None, bytes]:
    order = _ORDERS.get(exif[:2])
    if order is None:
        return None, exif
    patched = bytearray(exif)
    orientation = None
    with contextlib.suppress(struct.error):  # Viewers use as much as there is of a cut record.
        (directory,) = struct.unpack_from(order + "I", exif, 4)
        (entries,) = struct.unpack_from(order + "H", exif, directory)
        end = directory + 2 + entries * _ENTRY_BYTES
        for entry in range(directory + 2, end, _ENTRY_BYTES):
            tag, kind, count, field = struct.unpack_from(order + "HHI4s", exif, entry)
            if tag == _ORIENTATION_TAG and kind in _INTEGER_FORMATS and count == 1:
                (orientation,) = struct.unpack_from(order + _INTEGER_FORMATS[kind], field)
                struct.pack_into(order + _INTEGER_FORMATS[kind], patched, entry + 8, UPRIGHT)
        if orientation is not None and 2 <= orientation <= 8:
            # The next directory is the thumbnail's, which would now be shown the wrong way up.
            struct.pack_into("I", patched, end, 0)
    return orientation, bytes(patched)
