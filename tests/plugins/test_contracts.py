"""What the plugins' hosts expect of them."""

import subprocess
import sys
import warnings

import numpy as np
import pytest
from PIL import ImageFile

import pyfic
from samples import PROFILE, picture, psnr, saved

zarr = pytest.importorskip("zarr")


def stored(data, chunks=None, **options):
    array = zarr.create_array(
        {},
        shape=data.shape,
        dtype=data.dtype,
        chunks=chunks or data.shape,
        serializer={"name": "pyfic"},
        compressors=None,
        **options,
    )
    array[...] = data
    return array


@pytest.mark.parametrize("piece", [1, 100, 10**6])
def test_pillows_parser_takes_a_file_in_pieces(piece):
    data = saved(picture(channels=3), "PYFIC", icc_profile=PROFILE).read()
    parser = ImageFile.Parser()
    for start in range(0, len(data), piece):
        parser.feed(data[start : start + piece])
    assert (np.asarray(parser.close()) == pyfic.decode(data)).all()


@pytest.mark.parametrize("imports", ["pyfic, imageio.v3 as iio", "imageio.v3 as iio, pyfic"])
def test_imageio_knows_the_extension_in_either_order(imports):
    pytest.importorskip("imageio")
    script = f"import numpy, {imports}\n"
    script += "pyfic.info(iio.imwrite('<bytes>', numpy.zeros((8, 8), 'u1'), extension='.pyfic'))"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_a_large_chunk_may_have_a_leading_axis():
    data = np.zeros((1, 4200, 4200), np.uint8)
    data[0, :32, :32] = 200
    assert (stored(data)[...] == data).all()


def test_a_filter_may_change_the_dtype():
    with warnings.catch_warnings(action="ignore"):
        # Older Zarrs take this filter from numcodecs, whose older releases fail on their dtypes.
        as_type = pytest.importorskip("zarr.codecs.numcodecs").AsType
        filters = [as_type(encode_dtype="uint16", decode_dtype="float32")]
        assert (stored(np.full((32, 32), 7, "f4"), filters=filters)[...] == 7).all()


def test_padding_along_the_channels_is_not_coded():
    bands = np.dstack([picture(dtype=np.uint16, seed=seed) // 200 + 30000 for seed in range(5)])
    array = stored(bands, (40, 56, 3))
    assert min(psnr(bands[..., i], array[..., i], 250) for i in range(5)) > 30
    array.resize((40, 56, 6))
    assert not array[..., 5].any()


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("fill", [0, 50, 255])
def test_exactly_the_fill_value_and_a_sentinel_come_back_as_such(dtype, fill):
    data = (np.random.default_rng(0).normal(picture() // 2, 9) - 20).clip(0, 120).astype(dtype)
    data[5:9, 20:40], data[30, 7] = fill, np.iinfo(dtype).max
    decoded = stored(data, fill_value=fill)[...]
    for mark in (fill, np.iinfo(dtype).max):
        assert ((decoded == mark) == (data == mark)).all()
    assert psnr(data, decoded) > 30
