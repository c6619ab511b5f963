"""The records that store a picture's metadata."""

import math
import struct
import zlib
from typing import Any

import numpy as np

from pyfic._core import DecodeError
from pyfic._pictures.metadata import Metadata, is_text_key

MAX_RECORD_BYTES = 16 << 20
MAX_BLOCK_BYTES = 64 << 20
_DEFLATED = 0x80
_RAW_DEFLATE = -zlib.MAX_WBITS
_MAX_VARINT_BYTES = 4

# A record's type, and the field that it holds. Types are never reused.
_FIELDS = {
    1: "icc_profile",
    2: "exif",
    3: "xmp",
    4: "dpi",
    5: "gamma",
    6: "chromaticity",
    7: "cicp",
    8: "text",
}
_FLOAT_COUNTS = {"dpi": 2, "gamma": 1, "chromaticity": 8}


def pack_records(metadata: Metadata) -> bytes:
    """Return the records of the fields that are set, in order of type."""
    records = []
    for record_type, field in _FIELDS.items():
        value = getattr(metadata, field)
        if not value:
            continue
        data = np.asarray(value, "<f4").tobytes() if field in _FLOAT_COUNTS else value
        if field == "text":
            data = pack_text(value)
        if len(data) > MAX_RECORD_BYTES:
            raise ValueError(
                f"{field} has {len(data)} bytes, over the limit of {MAX_RECORD_BYTES}: "
                "use strip to drop the metadata"
            )
        deflated = zlib.compress(data, 9, _RAW_DEFLATE) if len(data) > 8 else data
        tag, body = record_type, data
        if len(deflated) < len(data):
            tag, body = record_type | _DEFLATED, deflated
        records += [bytes([tag]), _varint(len(body)), body]
    return b"".join(records)


def pack_text(texts: tuple[tuple[str, str], ...]) -> bytes:
    """Return the contents of the record of texts, before it is deflated."""
    return "".join(f"{key}\0{text}\0" for key, text in texts).encode()


def unpack_records(block: bytes) -> Metadata:
    """Return the fields that `block` holds, skipping records of unknown types."""
    fields: dict[str, Any] = {}
    position = last_type = 0
    while position < len(block):
        tag = block[position]
        record_type = tag & ~_DEFLATED
        length, start = _read_varint(block, position + 1)
        position = start + length
        # Rising types bound the number of records, and so the work that a file can ask for.
        if record_type <= last_type or position > len(block):
            raise DecodeError("the file's metadata is damaged")
        last_type = record_type
        if field := _FIELDS.get(record_type):
            data = block[start:position]
            fields[field] = _parse(field, _inflate(data) if tag & _DEFLATED else data)
    return Metadata(**fields)


def _inflate(data: bytes) -> bytes:
    inflater = zlib.decompressobj(_RAW_DEFLATE)
    try:
        inflated = inflater.decompress(data, MAX_RECORD_BYTES + 1)
    except zlib.error:
        raise DecodeError("the file's metadata is damaged") from None
    if len(inflated) <= MAX_RECORD_BYTES and (not inflater.eof or inflater.unused_data):
        raise DecodeError("the file's metadata is damaged")
    return inflated


def _parse(field: str, data: bytes) -> object:
    if len(data) > MAX_RECORD_BYTES:
        raise DecodeError(f"the file's {field} is over the limit of {MAX_RECORD_BYTES} bytes")
    if field == "text":
        return _parse_text(data)
    if field == "cicp" and len(data) != 4:
        raise DecodeError("the file's cicp is damaged")
    count = _FLOAT_COUNTS.get(field)
    if count is None:
        return data
    if len(data) != 4 * count:
        raise DecodeError(f"the file's {field} is damaged")
    # Through the shortest decimal, so that 72.009 comes back as 72.009.
    values = tuple(float(str(np.float32(value))) for value in struct.unpack(f"<{count}f", data))
    if not all(0 <= value < math.inf for value in values):
        raise DecodeError(f"the file's {field} is damaged")
    return values[0] if count == 1 else values


def _parse_text(data: bytes) -> tuple[tuple[str, str], ...]:
    *parts, rest = data.decode(errors="replace").split("\0")
    if rest or len(parts) % 2 or not all(map(is_text_key, parts[::2])):
        raise DecodeError("the file's text is damaged")
    return tuple(zip(parts[::2], parts[1::2], strict=True))


def _varint(value: int) -> bytes:
    encoded = bytearray()
    while value >= 0x80:
        encoded.append(value & 0x7F | 0x80)
        value >>= 7
    return bytes([*encoded, value])


def _read_varint(block: bytes, start: int) -> tuple[int, int]:
    """Return the value at `start` and the position after it."""
    value = 0
    for index, byte in enumerate(block[start : start + _MAX_VARINT_BYTES]):
        value |= (byte & 0x7F) << 7 * index
        if byte < 0x80:
            return value, start + index + 1
    raise DecodeError("the file's metadata is damaged")
