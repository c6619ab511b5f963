import contextlib
import json
import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

import pyfic
from pyfic._format import container
from samples import picture, psnr

numcodecs = pytest.importorskip("numcodecs")
zarr = pytest.importorskip("zarr")

SERIALIZER = {"name": "pyfic", "configuration": {"quality": 90}}


def codec(**options):
    return numcodecs.get_codec({"id": "pyfic", **options})


def stored(store, data, chunks, **options):
    options = {"serializer": SERIALIZER, "compressors": None} | options
    array = zarr.create_array(store, shape=data.shape, dtype=data.dtype, chunks=chunks, **options)
    array[...] = data
    return array


def stack(dtype):
    return np.stack([picture(dtype=dtype, seed=seed) for seed in range(5)])


def test_numcodecs_configuration():
    original = codec(quality=90)
    assert original.get_config() == {"id": "pyfic", "quality": 90, "effort": 5}
    assert numcodecs.get_codec(json.loads(json.dumps(original.get_config()))) == original
    assert pickle.loads(pickle.dumps(original)).encode(picture()) == original.encode(picture())
    with pytest.raises(ValueError, match="quality"):
        codec(quality=900)


@settings(deadline=None, max_examples=60)
@given(
    arrays.arrays(
        st.sampled_from(["u1", "<u2", ">u2"]),
        arrays.array_shapes(min_dims=2, max_dims=4, max_side=6),
    ),
    st.sampled_from("CF"),
)
def test_any_chunk_comes_back_in_its_own_layout(chunk, order):
    chunk = np.asarray(chunk, order=order)
    decoded = codec().decode(codec(quality=100).encode(chunk))
    assert (decoded.dtype, decoded.flags.fnc) == (chunk.dtype, chunk.flags.fnc)
    assert psnr(chunk, decoded, np.iinfo(chunk.dtype).max) >= 48


def test_decoding_into_a_buffer():
    data = codec().encode(picture(dtype=np.uint16))
    expected = codec().decode(data)
    for out in (np.empty_like(expected), np.empty_like(expected, order="F")):
        codec().decode(data, out)
        np.testing.assert_array_equal(out, expected)
    codec().decode(data, raw := bytearray(expected.nbytes))
    assert raw == expected.tobytes()


def test_bpp_bounds_the_chunk():
    volume = stack(np.uint8)
    assert 0.8 < 8 * len(codec(bpp=1).encode(volume)) / volume.size <= 1


def test_a_fourth_channel_is_not_alpha():
    chunk = picture(channels=4)
    chunk[..., 3] = 0
    assert psnr(chunk, codec().decode(codec(quality=90).encode(chunk))) > 33


def test_damage_behind_a_valid_checksum_is_survived(monkeypatch):
    monkeypatch.setenv("PYFIC_MAX_PIXELS", "1000000")
    payload = container.unpack(codec().encode(picture(8, 8, 4))).payload.tobytes()
    for length in range(len(payload)):
        with pytest.raises(pyfic.DecodeError):
            codec().decode(container.pack(container.Kind.CHUNK, payload[:length]))
    for bit in range(8 * 32):
        mutated = (int.from_bytes(payload, "little") ^ 1 << bit).to_bytes(len(payload), "little")
        with contextlib.suppress(pyfic.DecodeError):
            assert codec().decode(container.pack(container.Kind.CHUNK, mutated)).ndim == 3


def test_chunks_and_pictures_are_told_apart():
    with pytest.raises(pyfic.DecodeError, match="numcodecs"):
        pyfic.decode(codec().encode(picture()))
    with pytest.raises(pyfic.DecodeError, match=r"pyfic\.decode"):
        codec().decode(pyfic.encode(picture()))


@pytest.mark.parametrize(
    ("data", "chunks", "options"),
    [
        (picture(), (32, 32), {}),
        (picture(channels=3), (32, 32, 3), {}),
        (stack(np.uint8), (2, 32, 32), {}),
        (stack(np.uint16), (1, 32, 32), {}),
        (stack(np.uint16)[None], (1, 5, 16, 32), {"shards": (1, 5, 32, 64)}),
        (stack(np.uint16), (2, 32, 32), {"config": {"order": "F"}}),
    ],
)
def test_zarr_round_trip_with_edge_chunks(tmp_path, data, chunks, options):
    array = stored(tmp_path, data, chunks, **options)
    reopened = zarr.open_array(tmp_path)
    assert reopened.metadata == array.metadata
    assert psnr(data, reopened[...], np.iinfo(data.dtype).max) > 33
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(array))[...], reopened[...])


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("dtype", ["<u2", ">u2"])
def test_zarr_format_2_through_numcodecs(order, dtype):
    data = stack(np.uint16).astype(dtype)
    options = {"serializer": "auto", "compressors": codec(quality=90), "order": order}
    assert psnr(data, stored({}, data, (2, 32, 32), zarr_format=2, **options)[...], 65535) > 33


def test_the_padding_of_an_edge_chunk_neither_costs_quality_nor_changes():
    narrow = picture().astype(np.uint16) + 30_000
    array = stored({}, narrow, (64, 64))
    assert psnr(narrow, array[...]) > 33
    array.resize((64, 64))
    assert not array[40:].any()


def test_unsuitable_arrays_are_refused():
    options = {"serializer": SERIALIZER, "compressors": None}
    with pytest.raises(TypeError, match="uint8 or uint16"):
        zarr.create_array({}, shape=(8, 8), dtype="float32", **options)[...] = 1
    with pytest.raises(ValueError, match="axes"):
        zarr.create_array({}, shape=(8,), dtype="uint8", **options)
    with pytest.raises(ValueError, match="axes"):
        codec().encode(b"opaque bytes")


def test_a_reader_need_not_import_pyfic(tmp_path):
    total = stored(tmp_path, picture(), (32, 32))[...].sum()
    script = "import sys, zarr; print(zarr.open_array(sys.argv[1])[...].sum())"
    assert int(subprocess.check_output([sys.executable, "-c", script, tmp_path])) == total
