"""Keeping a PNG's texts apart from its other chunks.

Pillow files both in `Image.info`, so a text named "gamma" hides the gamma, and one named
"interlace" garbles the pixels. Here such texts get a mark before their key, which no legal key has.
"""

import io
import struct
import zlib
from collections.abc import Iterator
from typing import IO

SIGNATURE = b"\x89PNG\r\n\x1a\n"
MARK = "\x01"
# Pillow cannot decode the pixels after a text with one of these keys.
LAYOUT_KEYS = frozenset({"bbox", "interlace"})
# Where Pillow puts what other chunks say.
RESERVED_KEYS = LAYOUT_KEYS | {
    *("aspect", "chromaticity", "dpi", "exif", "gamma", "icc_profile", "srgb", "transparency"),
    *("xmp", "blend", "default_image", "disposal", "duration", "loop"),
}
TEXT_KINDS = (b"tEXt", b"zTXt", b"iTXt")
_KEY_BYTES = 80


def with_keys_marked(file: IO[bytes]) -> IO[bytes]:
    """Return `file`, or if it is a PNG with texts under reserved keys, a copy with those marked."""
    clashes = list(_clashing_chunks(file))
    file.seek(0)
    if not clashes:
        return file
    marked = io.BytesIO()
    for start, length in clashes:
        marked.write(file.read(start - file.tell()))
        chunk = file.read(length + 12)
        old, checksum = chunk[4:-4], int.from_bytes(chunk[-4:])
        new = old[:4] + MARK.encode() + old[4:]
        checksum ^= zlib.crc32(old) ^ zlib.crc32(new)  # A wrong one stays wrong.
        marked.write((len(new) - 4).to_bytes(4) + new + checksum.to_bytes(4))
    marked.write(file.read())
    marked.seek(0)
    return marked


def chunks(file: IO[bytes]) -> Iterator[tuple[bytes, int]]:
    """Yield the kind and the length of each chunk, with `file` at its data; none if not a PNG."""
    file.seek(0)
    if file.read(len(SIGNATURE)) != SIGNATURE:
        return
    while len(head := file.read(8)) == 8:
        length, kind = struct.unpack(">I4s", head)
        if kind == b"IEND" or not kind.isalnum():
            return
        end = file.tell() + length + 4
        yield kind, length
        file.seek(end)


def _clashing_chunks(file: IO[bytes]) -> Iterator[tuple[int, int]]:
    for kind, length in chunks(file):
        if kind in TEXT_KINDS:
            start = file.tell() - 8
            key = file.read(min(length, _KEY_BYTES)).partition(b"\0")[0]
            if key.decode("latin-1") in RESERVED_KEYS:
                yield start, length
