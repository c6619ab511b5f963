import io
import tracemalloc
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyfic import DecodeError
from pyfic._format.container import MAGIC, Kind, pack, read_head, seal, unpack
from pyfic._format.records import MAX_RECORD_BYTES, _varint
from pyfic._pictures.metadata import Metadata

METADATA = Metadata(
    icc_profile=bytes(range(200)),
    exif=b"II*\0\x08\0\0\0\0\0",
    xmp=b"<x/>" * 50,
    dpi=(72.009, 300.0),
    gamma=0.7,
    chromaticity=(0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06),
)


def with_records(records):
    return seal(MAGIC + b"\x02\x80" + len(records).to_bytes(4, "little") + records, b"payload")


@given(st.sampled_from(Kind), st.binary(), st.sampled_from([Metadata(), METADATA]))
def test_round_trip(kind, payload, metadata):
    parts = unpack(pack(kind, payload, metadata))
    assert (parts.kind, parts.payload.tobytes(), parts.metadata) == (kind, payload, metadata)


def test_the_layout_is_frozen():
    body = b"\x8aFIC\x01\x01abc"
    assert pack(Kind.CODE, b"abc", version=1) == body + zlib.crc32(body).to_bytes(4, "little")
    data = pack(Kind.PICTURE, b"payload", Metadata(xmp=b"<x/>", dpi=(1.0, 2.0)), version=2)
    assert data == with_records(b"\x03\x04<x/>\x04\x08\0\0\x80\x3f\0\0\0\x40")


def test_metadata_is_deflated_only_where_that_helps():
    assert len(pack(Kind.PICTURE, b"", Metadata(xmp=b" " * 10_000))) < 60
    assert bytes(range(200)) in pack(Kind.PICTURE, b"", METADATA)


def test_every_truncation_extension_and_flipped_bit_is_refused():
    data = pack(Kind.PICTURE, b"payload", METADATA)
    damaged = [data[:length] for length in range(len(data))] + [data + b"\0"]
    number = int.from_bytes(data)
    damaged += [(number ^ 1 << bit).to_bytes(len(data)) for bit in range(8 * len(data))]
    for candidate in damaged:
        with pytest.raises(DecodeError):
            unpack(candidate)


@pytest.mark.parametrize("prefix", [b"\x04\x00", b"\x01\x7f"])
def test_a_newer_version_or_kind_says_to_upgrade(prefix):
    with pytest.raises(DecodeError, match="upgrade"):
        unpack(seal(MAGIC + prefix, b"payload"))


def test_unknown_records_are_skipped():
    parts = unpack(with_records(b"\x03\x01x" + b"\x20\x02ab" + b"\xa1\x03not"))
    assert parts.metadata == Metadata(xmp=b"x")
    assert parts.payload.tobytes() == b"payload"


@pytest.mark.parametrize(
    "records",
    [
        b"\x03\x01x\x03\x01y",
        b"\x03\x05x",
        b"\x03",
        b"\x03\xff\xff\xff\xff\x01",
        b"\x83\x02\xff\xff",
        b"\x04\x01x",
        b"\x05\x04\0\0\xc0\x7f",
    ],
    ids=["repeated", "overlong", "no length", "long length", "not deflate", "short dpi", "NaN"],
)
def test_malformed_records_are_refused(records):
    with pytest.raises(DecodeError, match="damaged"):
        unpack(with_records(records))


@given(st.binary(max_size=40))
def test_any_records_parse_or_raise_decode_error(records):
    try:
        parts = unpack(with_records(records))
    except DecodeError:
        return
    assert parts.payload.tobytes() == b"payload"


def test_a_deflate_bomb_is_not_inflated_past_the_limit():
    deflater = zlib.compressobj(wbits=-15)
    megabyte = deflater.compress(bytes(1 << 20)) + deflater.flush(zlib.Z_FULL_FLUSH)
    bomb = megabyte * 2048 + deflater.flush()
    data = with_records(b"\x81" + _varint(len(bomb)) + bomb)
    tracemalloc.start()
    try:
        with pytest.raises(DecodeError, match="limit"):
            unpack(data)
        assert tracemalloc.get_traced_memory()[1] < 4 * MAX_RECORD_BYTES
    finally:
        tracemalloc.stop()


def test_an_oversized_metadata_length_is_refused_unread():
    with pytest.raises(DecodeError, match="limit"):
        read_head(io.BytesIO(MAGIC + b"\x01\x80\xff\xff\xff\xff").read)


def test_oversized_metadata_is_not_written():
    with pytest.raises(ValueError, match=r"xmp.*strip"):
        pack(Kind.PICTURE, b"", Metadata(xmp=bytes(MAX_RECORD_BYTES + 1)))
