"""Fill values, sentinels and the nodata option."""

import json
import pickle
import warnings

import numpy as np
import pytest

from samples import picture

numcodecs = pytest.importorskip("numcodecs")
zarr = pytest.importorskip("zarr")

Y, X = np.mgrid[:128, :128]
GLOW = 150 * np.exp(-((Y - 64) ** 2 + (X - 50) ** 2) / 200)
DISC = np.hypot(Y - 50, X - 70) < 35


def round_trip(data, configuration, **options):
    """Return the array as it is read back, and the size of its one chunk."""
    store = {}
    options |= {"serializer": {"name": "pyfic", "configuration": configuration}}
    zarr.create_array(store, data=data, chunks=data.shape, compressors=None, **options)
    return zarr.open_array(store)[...], len(store["c/0/0"])


def counts(ground, dtype):
    return np.random.default_rng(0).poisson(ground + GLOW).astype(dtype)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("ground", [0.1, 1, 3])
def test_the_zeros_of_a_dark_picture_are_data(ground, dtype):
    data = counts(ground, dtype)
    assert round_trip(data, {"bpp": 0.1})[1] <= data.size * 0.1 / 8
    assert round_trip(data, {})[1] < 1.2 * round_trip(data + 1, {})[1] + 48


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_a_guessed_sentinel_gives_way_to_a_bpp(dtype):
    data = picture(128, 128).astype(dtype) // 2
    scattered = np.random.default_rng(0).random(data.shape) < 0.1
    data[scattered] = most = np.iinfo(dtype).max
    assert round_trip(data, {"bpp": 0.2})[1] <= data.size * 0.2 / 8
    for configuration in ({}, {"bpp": 2}):
        assert ((round_trip(data, configuration)[0] == most) == scattered).all()
    with pytest.raises(ValueError, match=rf"lowest is.*missing data \({most}\)"):
        round_trip(data, {"bpp": 0.2, "nodata": most})


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("configuration", [{}, {"bpp": 0.5}, {"psnr": 30}])
def test_a_region_of_zeros_is_missing_even_in_a_dark_picture(configuration, dtype):
    data = np.where(DISC, 0, counts(1, dtype) + 1)
    assert ((round_trip(data, configuration)[0] == 0) == DISC).all()


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("nodata", [0, 2, 255])
def test_exactly_the_samples_with_nodata_come_back_with_it(nodata, dtype):
    data = (2 * counts(1, int)).clip(0, 255).astype(dtype)
    codec = numcodecs.get_codec({"id": "pyfic", "nodata": nodata})
    for decoded in round_trip(data, {"nodata": nodata})[0], codec.decode(codec.encode(data)):
        assert ((decoded == nodata) == (data == nodata)).all()


def test_nodata_is_in_a_configuration_only_if_given():
    from pyfic.numcodecs import Pyfic
    from pyfic.zarr import PyficCodec

    for nodata, extra in (None, {}), (np.uint8(0), {"nodata": 0}):
        options = {"quality": 75, "effort": 5} | extra
        old, new = Pyfic(nodata=nodata), PyficCodec(nodata=nodata)
        assert json.loads(json.dumps(old.get_config())) == {"id": "pyfic"} | options
        assert json.loads(json.dumps(new.to_dict()))["configuration"] == options
        assert pickle.loads(pickle.dumps((old, new))) == (old, new)
    for codec in Pyfic, PyficCodec:
        for nodata in -1, 65536, 1.5, np.nan, "0", True:
            with pytest.raises((TypeError, ValueError), match="nodata"):
                codec(nodata=nodata)
    with pytest.raises(ValueError, match="nodata=256 does not fit"):
        round_trip(picture(), {"nodata": 256})


@pytest.mark.parametrize("zarr_format", [2, 3])
def test_xarray_keeps_gaps_that_are_packed_next_to_the_data(zarr_format):
    xarray = pytest.importorskip("xarray")
    cover = np.where(DISC, np.nan, np.clip(50 + 60 * np.sin(Y / 17 + X / 15), 0, 100))
    encoding = {"dtype": "uint8", "scale_factor": 100 / 254, "_FillValue": 255}
    if zarr_format == 2:
        encoding["compressors"] = [numcodecs.get_codec({"id": "pyfic", "nodata": 255})]
    else:
        encoding["serializer"] = {"name": "pyfic", "configuration": {"nodata": 255}}
    store = zarr.storage.MemoryStore()
    xarray.Dataset({"cover": (("y", "x"), cover)}).to_zarr(
        store, zarr_format=zarr_format, consolidated=False, encoding={"cover": encoding}
    )
    assert (np.isnan(xarray.open_zarr(store, consolidated=False).cover.values) == DISC).all()


@pytest.mark.parametrize("shards", [None, (2, 32, 48)])
def test_a_filter_may_flatten_the_chunks_but_not_take_differences(shards):
    filters = pytest.importorskip("zarr.codecs.numcodecs")
    heights = np.stack([picture(seed=seed) for seed in range(3)]).astype("f4") / 25
    options = {"chunks": (2, 32, 24), "shards": shards, "compressors": None}
    options["serializer"] = {"name": "pyfic", "configuration": {"quality": 95}}
    with warnings.catch_warnings(action="ignore"):
        scaled = filters.FixedScaleOffset(offset=0, scale=100, dtype="f4", astype="u2")
        array = zarr.create_array({}, data=heights, filters=[scaled], **options)
        assert np.abs(array[...] - heights).max() < 0.5
        with pytest.raises(ValueError, match="Delta"):
            zarr.create_array(
                {}, data=heights.astype("u2"), filters=[filters.Delta(dtype="u2")], **options
            )
