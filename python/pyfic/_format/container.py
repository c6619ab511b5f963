"""The envelope of a .pyfic file: magic, version, kind, metadata, payload, checksum.

docs/format.md specifies it.
"""

import enum
import os
import zlib
from collections.abc import Callable
from typing import IO, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pyfic._base import files
from pyfic._core import DecodeError
from pyfic._format.records import MAX_BLOCK_BYTES, pack_records, unpack_records
from pyfic._pictures.metadata import Metadata

Bytes: TypeAlias = bytes | bytearray | memoryview
Readable: TypeAlias = Bytes | str | os.PathLike[str] | IO[bytes]

EXTENSION = ".pyfic"
MAGIC = b"\x8aFIC"
VERSION = 3
_HAS_METADATA = 0x80
_PREFIX_BYTES = len(MAGIC) + 2
_LENGTH_BYTES = 4
_CHECKSUM_BYTES = 4


class Kind(enum.IntEnum):
    """What the payload is."""

    PICTURE = 0
    CODE = 1
    CHUNK = 2
    CODES = 3


class Container(NamedTuple):
    """The parts of a file whose checksum is right."""

    kind: Kind
    payload: NDArray[np.uint8]
    metadata: Metadata


def pack(
    kind: Kind,
    payload: Bytes | NDArray[np.uint8],
    metadata: Metadata | None = None,
    *,
    version: int | None = None,
) -> bytes:
    """Return the file that holds `payload`."""
    return seal(pack_head(kind, metadata, version), payload)


def pack_head(kind: Kind, metadata: Metadata | None = None, version: int | None = None) -> bytes:
    """Return all that comes before the payload."""
    # What version 3 did not change stays readable by older releases.
    version = version or (VERSION if kind in (Kind.PICTURE, Kind.CHUNK) else 2)
    records = pack_records(metadata) if metadata else b""
    if not records:
        return MAGIC + bytes([version, kind])
    length = len(records).to_bytes(_LENGTH_BYTES, "little")
    return MAGIC + bytes([version, kind | _HAS_METADATA]) + length + records


def overhead(head: bytes) -> int:
    """Return the bytes that a file with this head spends outside its payload."""
    return len(head) + _CHECKSUM_BYTES


def seal(head: bytes, payload: Bytes | NDArray[np.uint8]) -> bytes:
    """Return the head, the payload and their checksum."""
    body = payload.data if isinstance(payload, np.ndarray) else payload
    checksum = zlib.crc32(body, zlib.crc32(head))
    return b"".join([head, body, checksum.to_bytes(_CHECKSUM_BYTES, "little")])


def read(data: Readable) -> memoryview:
    """Return a file's bytes; a large file of another format is refused before it is read."""
    if isinstance(data, Bytes) or not (
        isinstance(data, str | os.PathLike) or hasattr(data, "read")
    ):
        return _byte_view(data)
    with files.reader(data, "data") as file:
        prefix = file.read(_PREFIX_BYTES)
        if len(prefix) == _PREFIX_BYTES:
            _check_signature(prefix)
        return memoryview(prefix + file.read())


def unpack(data: Bytes) -> Container:
    """Check a whole file and return its parts; the payload is a view of `data`."""
    view = _byte_view(data)
    _check_signature(bytes(view[:_PREFIX_BYTES]))
    body, checksum = view[:-_CHECKSUM_BYTES], view[-_CHECKSUM_BYTES:]
    if zlib.crc32(body) != int.from_bytes(checksum, "little"):
        raise DecodeError("the file is damaged or truncated: its checksum does not match")
    position = 0

    def advance(count: int) -> bytes:
        nonlocal position
        position += count
        return bytes(body[position - count : position])

    kind, metadata = read_head(advance)
    return Container(kind, np.frombuffer(body[position:], np.uint8), metadata)


def read_head(read: Callable[[int], bytes]) -> tuple[Kind, Metadata]:
    """Read up to the start of the payload, without verifying the checksum."""
    prefix = read(_PREFIX_BYTES)
    _check_signature(prefix)
    try:
        kind = Kind(prefix[-1] & ~_HAS_METADATA)
    except ValueError:
        raise DecodeError("the file holds an unknown kind of data: upgrade pyfic") from None
    if not prefix[-1] & _HAS_METADATA:
        return kind, Metadata()
    length = int.from_bytes(_read_exactly(read, _LENGTH_BYTES), "little")
    if length > MAX_BLOCK_BYTES:
        raise DecodeError(f"the file claims {length} bytes of metadata, over the limit")
    return kind, unpack_records(_read_exactly(read, length))


def _byte_view(data: Any) -> memoryview:
    try:
        view = memoryview(data)
    except TypeError:
        raise TypeError(
            f"data must be bytes, a path or a binary file, not {type(data).__name__}"
        ) from None
    if view.ndim != 1 or view.itemsize != 1:
        raise TypeError("data must be the bytes of a .pyfic file, not an array of pixels")
    return view if view.c_contiguous else memoryview(view.tobytes())


def _check_signature(prefix: bytes) -> None:
    if not prefix:
        raise DecodeError("the file is empty")
    if not MAGIC.startswith(prefix[: len(MAGIC)]):
        raise DecodeError("not a pyfic file: it does not start with pyfic's magic number")
    if len(prefix) < _PREFIX_BYTES:
        raise DecodeError("the file is truncated")
    version = prefix[len(MAGIC)]
    if version == 0:
        raise DecodeError("the file is damaged: there is no format version 0")
    if version > VERSION:
        raise DecodeError(
            f"the file has format version {version}, newer than this pyfic's {VERSION}: "
            "upgrade pyfic"
        )


def _read_exactly(read: Callable[[int], bytes], count: int) -> bytes:
    data = read(count)
    if len(data) < count:
        raise DecodeError("the file is truncated inside its metadata")
    return data
