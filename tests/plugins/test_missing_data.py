"""Fill values, sentinels and the nodata option."""

import json
import pickle
import re
import warnings

import numpy as np
import pytest

from samples import picture

numcodecs = pytest.importorskip("numcodecs")
zarr = pytest.importorskip("zarr")

Y, X = np.mgrid[:128, :128]
GLOW = 150 * np.exp(-((Y - 64) ** 2 + (X - 50) ** 2) / 200)
DISC = np.hypot(Y - 50, X - 70) < 35
SCATTERED = np.random.default_rng(1).random(Y.shape) < 0.1
DTYPES = pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
DOUBLES = 'more than doubles.*nodata="none"'
MAY_DOUBLE = pytest.mark.filterwarnings("ignore:keeping gaps exactly more than doubles")


def round_trip(data, configuration, **options):
    """Return the array as it is read back, and the size of its one chunk."""
    store = {}
    options |= {"serializer": {"name": "pyfic", "configuration": configuration}}
    zarr.create_array(store, data=data, chunks=data.shape, compressors=None, **options)
    return zarr.open_array(store)[...], len(store["c" + "/0" * data.ndim])


def counts(ground, dtype):
    return np.random.default_rng(0).poisson(ground + GLOW).astype(dtype)


def with_gaps(value, dtype=np.uint8):
    """Return readings from 45 to 135, a tenth of which are `value` instead."""
    return np.where(SCATTERED, value, picture(128, 128).astype(dtype) // 2 + 30)


def keeps(data, decoded, *values):
    return all(np.array_equal(decoded == value, data == value) for value in values)


@MAY_DOUBLE
@DTYPES
@pytest.mark.parametrize("configuration", [{}, {"bpp": 2}, {"psnr": 30}, {"nodata": 255}])
def test_exactly_the_samples_with_a_fill_value_of_zero_come_back_with_it(configuration, dtype):
    for gaps in SCATTERED, DISC, np.zeros_like(DISC):
        data = np.where(gaps, 0, counts(1, dtype) + 1)
        assert keeps(data, round_trip(data, configuration)[0], 0)


@MAY_DOUBLE
def test_what_was_never_written_reads_as_zero():
    options = {"serializer": {"name": "pyfic"}, "compressors": None}
    array = zarr.create_array({}, shape=Y.shape, dtype="u1", chunks=Y.shape, **options)
    array[50:, 30:] = counts(1, np.uint8)[50:, 30:]
    assert not array[:50].any()
    assert not array[:, :30].any()


@MAY_DOUBLE
@pytest.mark.parametrize("options", [{}, {"nodata": 90}, {"bpp": 2}])
def test_a_uint8_value_16_from_the_next_is_kept_in_both_formats(options):
    data = counts(1, np.uint8) + 40
    ends = data.min() - 16, data.max() + 16
    data[SCATTERED], data[SCATTERED.T] = ends
    codec = numcodecs.get_codec({"id": "pyfic", **options})
    second = zarr.create_array({}, data=data, chunks=Y.shape, zarr_format=2, compressors=codec)
    for decoded in second[...], round_trip(data, options)[0]:
        assert keeps(data, decoded, *ends)


def test_a_fourth_value_is_kept_or_said_to_be_lost():
    data = with_gaps(250)
    data[SCATTERED.T] = 10
    decoded, _ = round_trip(data, {"nodata": 90}, fill_value=200)
    assert keeps(data, decoded, 10, 90, 200, 250)
    with pytest.warns(UserWarning, match="at most 3 values.* 250 is coded as plain data"):
        decoded, _ = round_trip(data, {"nodata": 90, "quality": 20}, fill_value=80)
    assert keeps(data, decoded, 10, 80, 90)


@DTYPES
def test_the_zeros_of_a_dark_picture_are_kept_with_a_warning_of_the_cost(dtype):
    data = counts(0.3, dtype)
    with pytest.warns(UserWarning, match=DOUBLES):
        decoded, size = round_trip(data, {})
    assert keeps(data, decoded, 0)
    assert round_trip(data, {"nodata": 0})[1] == size
    assert size > 2 * round_trip(data, {"nodata": "none"})[1]


def test_gaps_that_do_not_double_the_whole_chunk_get_no_warning():
    busy = np.random.default_rng(0).integers(1, 256, Y.shape, np.uint8)
    data = np.stack([counts(0.3, np.uint8), busy])
    assert keeps(data, round_trip(data, {})[0], 0)


@DTYPES
@pytest.mark.parametrize("ground", [0.1, 1, 3])
def test_with_nodata_none_the_zeros_of_a_dark_picture_are_data(ground, dtype):
    data = counts(ground, dtype)
    assert round_trip(data, {"bpp": 0.1, "nodata": "none"})[1] <= data.size * 0.1 / 8
    assert round_trip(data, {"nodata": "none"})[1] < 1.2 * round_trip(data + 1, {})[1] + 48


def test_nodata_none_frees_a_far_value_but_not_a_fill_value_that_was_named():
    data = with_gaps(255)
    codec = numcodecs.get_codec({"id": "pyfic", "nodata": "none", "bpp": 0.2})
    assert len(codec.encode(data)) <= data.size * 0.2 / 8
    assert keeps(data, round_trip(data, {"nodata": "none"}, fill_value=90)[0], 90)


@pytest.mark.parametrize(("value", "dtype"), [(0, np.uint8), (0, np.uint16), (255, np.uint8)])
def test_only_a_value_that_nobody_named_gives_way_to_a_bpp(value, dtype):
    data = with_gaps(value, dtype)
    assert keeps(data, round_trip(data, {"bpp": 2})[0], value)
    with pytest.warns(UserWarning, match=rf"bpp=0.2 is too low to keep the value {value} exactly"):
        assert round_trip(data, {"bpp": 0.2})[1] <= data.size * 0.2 / 8
    for nodata in value, 7:
        with pytest.raises(ValueError, match=rf"lowest is.*missing data \(.*\b{value}\b"):
            round_trip(data, {"bpp": 0.2, "nodata": nodata})


@pytest.mark.parametrize(("fill_value", "options"), [(255, {}), (7, {}), (255, {"nodata": "none"})])
def test_nothing_gives_way_to_a_bpp_beside_a_fill_value_other_than_zero(fill_value, options):
    with pytest.raises(ValueError, match=r"lowest is.*missing data \(.*255\)"):
        round_trip(with_gaps(255), {"bpp": 0.2} | options, fill_value=fill_value)


def test_a_far_uint16_value_gives_way_to_a_bpp_unless_it_is_named():
    data = with_gaps(65535, np.uint16)
    assert round_trip(data, {"bpp": 0.2})[1] <= data.size * 0.2 / 8
    for configuration in ({}, {"bpp": 2}):
        assert keeps(data, round_trip(data, configuration)[0], 65535)
    with pytest.raises(ValueError, match=r"lowest is.*65535.*fill value the same as nodata"):
        round_trip(data, {"bpp": 0.2, "nodata": 65535})


def test_no_more_values_give_way_than_must():
    data = np.where(DISC, 0, with_gaps(255))
    with pytest.warns(UserWarning, match="the value 255 exactly"):
        assert keeps(data, round_trip(data, {"bpp": 0.2})[0], 0)


def test_a_picture_with_gaps_borrows_room_from_the_others():
    data = np.stack([with_gaps(0), *[picture(128, 128)] * 4])
    with pytest.raises(ValueError, match="lowest is") as caught:
        round_trip(data, {"bpp": 0.01, "nodata": 0})
    lowest = float(re.search(r"lowest is bpp=([\d.]+)", str(caught.value))[1])
    assert lowest < 0.2
    for configuration in {"bpp": 0.2}, {"bpp": lowest}, {"bpp": lowest, "nodata": 0}:
        decoded, size = round_trip(data, configuration)
        assert keeps(data, decoded, 0)
        assert size <= data.size * configuration["bpp"] / 8


def test_a_bpp_that_nothing_meets_is_an_error_without_a_warning():
    with pytest.raises(ValueError, match=r"lowest is bpp=[\d.]+$"):
        round_trip(with_gaps(0), {"bpp": 0.001})


@DTYPES
@pytest.mark.parametrize("nodata", [0, 2, 255])
def test_exactly_the_samples_with_nodata_come_back_with_it(nodata, dtype):
    data = (2 * counts(1, int)).clip(0, 255).astype(dtype)
    codec = numcodecs.get_codec({"id": "pyfic", "nodata": nodata})
    for decoded in round_trip(data, {"nodata": nodata})[0], codec.decode(codec.encode(data)):
        assert ((decoded == nodata) == (data == nodata)).all()


def test_nodata_is_in_a_configuration_only_if_given():
    from pyfic.numcodecs import Pyfic
    from pyfic.zarr import PyficCodec

    for nodata, extra in (None, {}), (np.uint8(0), {"nodata": 0}), ("none", {"nodata": "none"}):
        options = {"quality": 75, "effort": 5} | extra
        old, new = Pyfic(nodata=nodata), PyficCodec(nodata=nodata)
        assert json.loads(json.dumps(old.get_config())) == {"id": "pyfic"} | options
        assert json.loads(json.dumps(new.to_dict()))["configuration"] == options
        assert numcodecs.get_codec(old.get_config()) == old
        assert PyficCodec.from_dict(new.to_dict()) == new
        assert pickle.loads(pickle.dumps((old, new))) == (old, new)
    for codec in Pyfic, PyficCodec:
        for nodata in -1, 65536, 1.5, np.nan, "0", "None", True:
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
