"""Orientation in EXIF and XMP.

EXIF is patched in place. Writing it out anew would move maker notes, which hold absolute offsets.
"""

import contextlib
import re
import struct
from typing import Any

from numpy.typing import NDArray

PREFIX = b"Exif\0\0"
UPRIGHT = 1

_ORIENTATION_TAG = 0x0112
_INTEGER_FORMATS = {1: "B", 3: "H", 4: "I", 8: "h", 9: "i"}
_ENTRY_BYTES = 12
_XMP_ORIENTATION = re.compile(rb"""(tiff:Orientation(?:=["']|>))([0-9])(?![0-9])""")


def without_prefix(exif: bytes) -> bytes:
    """Return the TIFF structure alone; some writers put the prefix twice."""
    return exif.removeprefix(PREFIX).removeprefix(PREFIX)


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


def as_stored(upright: NDArray[Any], orientation: int) -> NDArray[Any]:
    """Return the view of `upright` whose rows are the file's rows."""
    view = upright.swapaxes(0, 1) if swaps_axes(orientation) else upright
    return view[
        :: -1 if orientation in (3, 4, 6, 7) else 1, :: -1 if orientation in (2, 3, 7, 8) else 1
    ]


def _take_from_exif(exif: bytes) -> tuple[int | None, bytes]:
    order = {b"II": "<", b"MM": ">"}.get(exif[:2])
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
