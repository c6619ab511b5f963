"""Partitions, arguments, progress and interruption. The searches are in test_exact.py."""

import itertools
import pickle
import signal
import threading
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

import pyfic
from full_search import assert_optimal, nearest, offset_interval
from pyfic import Pool, Quadtree, Regions, ScaleMean, ScaleOffset, Uniform
from pyfic._engine import forecast as _forecast
from search_cases import make_image

IMAGE = make_image("texture", (45, 70))


def boxes(code):
    return code.maps[["y", "x", "height", "width"]].tolist()


def test_uniform_is_in_raster_order_and_clipped():
    assert boxes(pyfic.fit(IMAGE, Uniform(32))) == [
        (y, x, height, width)
        for y, height in [(0, 32), (32, 13)]
        for x, width in [(0, 32), (32, 32), (64, 6)]
    ]


def test_quadtree_splits_where_the_rms_error_is_above_the_tolerance():
    tolerance = 8
    by_size = {
        size: {row[:2]: row for row in pyfic.fit(IMAGE, Uniform(size)).maps.tolist()}
        for size in (4, 8, 16)
    }

    def leaves(y, x, size):
        if (y, x) not in by_size[size]:
            return []
        row = by_size[size][y, x]
        if size == 4 or np.sqrt(row[-1] / (row[2] * row[3])) <= tolerance:
            return [row]
        half = size // 2
        return [leaf for i in (0, half) for j in (0, half) for leaf in leaves(y + i, x + j, half)]

    expected = sorted(leaf for corner in by_size[16] for leaf in leaves(*corner, 16))
    assert {4, 8, 16} <= {row[3] for row in expected}
    assert pyfic.fit(IMAGE, Quadtree(4, 16, tolerance)).maps.tolist() == expected


def test_regions_are_in_order_of_label_whatever_the_values():
    labels = np.array([2**40, -7, 3])[np.arange(70) // 24] + np.zeros((45, 1), np.int64)
    assert boxes(pyfic.fit(IMAGE, Regions(labels))) == [
        (0, 24, 45, 24),
        (0, 48, 45, 22),
        (0, 0, 45, 24),
    ]


def test_scattered_regions_get_their_best_maps():
    regions = Regions(np.random.default_rng(0).integers(0, 9, IMAGE.shape))
    assert_optimal(IMAGE, pyfic.fit(IMAGE, regions))


@pytest.mark.parametrize("quantizer", [ScaleOffset(), ScaleMean()])
@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (7, 7)])
def test_a_range_without_a_domain_gets_a_flat_map(shape, quantizer):
    image = make_image("noise", shape)
    code = pyfic.fit(image, Uniform(16), Pool(wrap=False), quantizer)
    assert_optimal(image, code)
    assert np.abs(code.decode() - image.mean()).max() <= 1.6


def test_scales_and_offsets_are_the_quantizers_levels():
    maps = pyfic.fit(IMAGE, Uniform(4), quantizer=ScaleOffset(3, 4, 0.8)).maps
    assert set(np.round(maps["scale"], 12)) <= set(np.round(np.arange(-4, 4) / 5, 12))
    levels = nearest(maps["offset"], *offset_interval(maps["scale"]), 4)
    np.testing.assert_allclose(maps["offset"], levels, atol=1e-9)
    maps = pyfic.fit(IMAGE, Uniform(4), quantizer=ScaleMean(1, 4, signed=True)).maps
    assert set(maps["scale"]) == {-1, -0.5, 0.5, 1}
    assert set(maps["offset"]) <= set(range(0, 256, 17))


@pytest.mark.parametrize("partition", [Uniform(7), Regions(IMAGE // 64)])
def test_the_decoder_reads_maps_as_the_search_meant_them(partition):
    image = IMAGE // 2 + make_image("noise", IMAGE.shape) // 4 + 30
    code = pyfic.fit(image, partition, Pool(3, isometries=8))
    collage = code.decode(start=image, iterations=1)
    error = np.square(collage - image.astype(float)).sum()
    assert error == pytest.approx(code.maps["error"].sum(), rel=0.01)


def test_an_image_may_come_in_any_form(tmp_path):
    Image.fromarray(IMAGE).save(tmp_path / "a.png")
    forms = [
        np.asfortranarray(IMAGE),
        IMAGE[..., None],
        IMAGE.astype(int),
        IMAGE / 255,
        Image.fromarray(IMAGE),
        tmp_path / "a.png",
    ]
    assert all(pyfic.fit(form) == pyfic.fit(IMAGE) for form in forms)


def test_options_pickle():
    for option in (Pool(3), ScaleMean(), ScaleOffset(), Uniform(4), Quadtree(), Regions(IMAGE)):
        assert pickle.loads(pickle.dumps(option)) == option


@pytest.mark.parametrize(
    ("call", "error", "name"),
    [
        (lambda: Pool(step=0), ValueError, "step"),
        (lambda: Pool(step=2.5), TypeError, "step"),
        (lambda: Pool(wrap="yes"), TypeError, "wrap"),
        (lambda: Pool(isometries=4), ValueError, "isometries"),
        (lambda: ScaleOffset(scale_bits=0), ValueError, "scale_bits"),
        (lambda: ScaleOffset(offset_bits=99), ValueError, "offset_bits"),
        (lambda: ScaleOffset(max_scale=float("nan")), ValueError, "max_scale"),
        (lambda: ScaleMean(mean_bits=-1), ValueError, "mean_bits"),
        (lambda: Uniform(0), ValueError, "size"),
        (lambda: Quadtree(8, 4), ValueError, "max_size"),
        (lambda: Quadtree(4, 12), ValueError, "max_size"),
        (lambda: Quadtree(tolerance=-1), ValueError, "tolerance"),
        (lambda: Regions(IMAGE / 2), TypeError, "labels"),
        (lambda: pyfic.fit(IMAGE, Regions(IMAGE.T)), ValueError, "labels"),
        (lambda: pyfic.fit(IMAGE, Regions(IMAGE // 64), search="sieve"), ValueError, "irregular"),
        (lambda: pyfic.fit(np.dstack([IMAGE] * 3)), ValueError, "gray"),
        (lambda: pyfic.fit(IMAGE.astype(np.uint16)), ValueError, "gray"),
        (lambda: pyfic.fit(IMAGE[:0]), ValueError, "gray"),
        (lambda: pyfic.fit(None), TypeError, "gray"),
        (lambda: pyfic.fit(IMAGE, partition=8), TypeError, "partition"),
        (lambda: pyfic.fit(IMAGE, pool=2), TypeError, "pool"),
        (lambda: pyfic.fit(IMAGE, quantizer=ScaleMean), TypeError, "quantizer"),
        (lambda: pyfic.fit(IMAGE, search="fast"), ValueError, "search"),
        (lambda: pyfic.fit(IMAGE, search=None), TypeError, "search"),
        (lambda: pyfic.fit(IMAGE, threads=0), ValueError, "threads"),
        (lambda: pyfic.fit(IMAGE, progress=1), TypeError, "progress"),
        (
            lambda: pyfic.fit(np.zeros((1, 99999), np.uint8), Uniform(99999), Pool(2, True, 8)),
            ValueError,
            "partition",
        ),
    ],
)
def test_wrong_arguments_are_named(call, error, name):
    with pytest.raises(error, match=name):
        call()


def test_progress_rises_to_one():
    seen = []
    pyfic.fit(
        make_image("noise", (128, 128)),
        Quadtree(4, 8),
        search="brute",
        threads=1,
        progress=seen.append,
    )
    assert len(seen) > 1
    assert seen == sorted(seen)
    assert 0 <= seen[0] < seen[-1] == 1


@pytest.mark.parametrize("search", ["exact", "brute", "direct", "fft"])
def test_ctrl_c_stops_a_search_of_many_minutes(search):
    image = make_image("noise", (2500, 2500))
    timer = threading.Timer(0, signal.raise_signal, [signal.SIGINT])
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            pyfic.fit(
                image, search=search, threads=2, progress=lambda _: timer.ident or timer.start()
            )
    finally:
        signal.signal(signal.SIGINT, handler)


@pytest.mark.parametrize("search", ["exact", "brute", "histogram"])
def test_a_long_search_warns_with_its_time(monkeypatch, search):
    monkeypatch.setattr(_forecast, "WATCH_SECONDS", 0.1)
    # Warnings are errors in these tests, which also ends the search.
    with pytest.raises(
        UserWarning, match=r"2000 x 1500 pixels .* \d+ (seconds|minutes|hours|days)"
    ):
        pyfic.fit(
            make_image("noise", (1500, 2000)), pool=Pool(2, isometries=8), search=search, threads=2
        )


@pytest.mark.parametrize(("radius", "advice"), [(None, "with a radius"), (900, "a smaller radius")])
def test_the_forecast_advises_what_is_not_there_yet(monkeypatch, radius, advice):
    monkeypatch.setattr(_forecast, "WATCH_SECONDS", 0.1)
    with pytest.raises(UserWarning, match=advice):
        pyfic.fit(make_image("noise", (1000, 1000)), pool=Pool(radius=radius), search="brute")


def test_the_forecast_waits_for_a_steady_pace_and_corrects_itself(monkeypatch):
    steps = [0.2, 0.21, 0.22, 0.23, 0.2301, 0.2302, 0.2303]
    clocks = {name: itertools.count().__next__ for name in ("monotonic", "process_time")}
    monkeypatch.setattr(_forecast, "time", SimpleNamespace(**clocks))
    seen = []
    forecast = _forecast.Forecast("a search", "another", seen.append)
    with pytest.warns(UserWarning, match="estimated") as said:
        list(map(forecast, steps))
    assert [str(w.message).split("estimated ")[1][:7] for w in said] == ["81 seco", "2 hours"]
    assert seen == steps
