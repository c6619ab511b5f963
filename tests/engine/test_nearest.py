"""`nearest`, by each of its methods, against its definition."""

import time

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import pyfic
from plain_search import assert_nearest, by_methods, methods_for, nearest_by
from pyfic._engine import forecast
from pyfic._engine.patch_search import METRICS
from search_cases import IMAGES, instruction_sets, make_image

VALUES = {
    "uint8": lambda levels: levels,
    "int8": lambda levels: (levels - 128.0).astype(np.int8),
    "uint16": lambda levels: levels * np.uint16(257),
    "int16": lambda levels: (levels * 200.0 - 30000).astype(np.int16),
    "bright uint16": lambda levels: levels + np.uint16(65000),
    "float16": lambda levels: (levels / 7).astype(np.float16),
    "float32": lambda levels: (levels / 255).astype(np.float32),
    "float64": lambda levels: np.sin(levels * 1.0) * 1e9,
    "pedestal": lambda levels: 1e7 + levels * 1e-4,
    "cliff": lambda levels: levels * 1e-3 + 1e8 * (levels > 127),
}

# Some of the drawn pictures have five channels and hardly any rows.
THIN_STRIPS = pytest.mark.filterwarnings("ignore:.*looks like channels first")


def picture(kind, values, shape, channels=0, seed=0):
    planes = [make_image(kind, shape, seed + plane) for plane in range(max(channels, 1))]
    return VALUES[values](np.dstack(planes) if channels else planes[0])


@st.composite
def problems(draw):
    """Return the positional and the keyword arguments of `nearest`."""
    size = draw(st.tuples(st.integers(1, 9), st.integers(1, 9)))
    channels = draw(st.sampled_from([0, 0, 1, 2, 3, 5]))
    kinds = st.sampled_from(list(IMAGES))
    values = draw(st.sampled_from(["uint8"] * 5 + list(VALUES)))
    rng = np.random.default_rng(draw(st.integers(0, 1000)))

    def some_picture(values, most):
        shape = tuple(side + draw(st.integers(0, most)) for side in size)
        return picture(draw(kinds), values, shape, channels, draw(st.integers(0, 3)))

    image = some_picture(values, 12)
    source = None
    if draw(st.booleans()):
        source = some_picture(draw(st.sampled_from([values] * 20 + list(VALUES))), 24)
    options = {
        "k": draw(st.sampled_from([1, 1, 2, 5, 16, 40, 70])),
        "metric": draw(st.sampled_from(METRICS)),
        "radius": draw(st.none() | st.integers(0, 12)),
        "apart": draw(st.sampled_from([0, 0, 1, 4])),
    }
    if draw(st.integers(0, 3)) == 0:
        options["at"] = rng.integers(0, np.subtract(image.shape[:2], size) + 1, (5, 2))
    else:
        options["stride"] = draw(st.sampled_from([1, 1, 2, 3, 4, 10]))
    if draw(st.integers(0, 2)) == 0:
        options["mask"] = rng.random(image.shape[:2]) < draw(st.sampled_from([0.05, 0.5, 0.97]))
        if source is not None and image.dtype.kind == "f":
            image[~options["mask"]] = np.nan
    if draw(st.integers(0, 2)) == 0:
        options["source_mask"] = rng.random((image if source is None else source).shape[:2]) < 0.98
        if source is not None and source.dtype.kind == "f":
            source[~options["source_mask"]] = np.inf
    return (image, size, source), options


@THIN_STRIPS
@settings(max_examples=400, deadline=None)
@given(problems())
def test_each_method_meets_the_definition(problem):
    arguments, options = problem
    for method in methods_for(options):
        assert_nearest(nearest_by(method, *arguments, **options), *arguments, **options)


@THIN_STRIPS
@settings(max_examples=100, deadline=None)
@given(problems(), st.sampled_from([0.1, 1, 9]))
def test_epsilon_bounds_every_distance(problem, epsilon):
    arguments, options = problem
    if arguments[0].dtype.kind == "f":
        np.nan_to_num(arguments[0], copy=False)
    options |= {"epsilon": epsilon, "mask": None, "radius": None}
    results = nearest_by(methods_for(options)[-1], *arguments, **options)
    assert_nearest(results, *arguments, **options)


LARGER = [
    ("texture", "uint8", (7, 7), 3, {"k": 1}),
    ("periodic", "uint8", (8, 8), 0, {"k": 16, "stride": 3, "radius": 35}),
    ("specks", "uint8", (6, 6), 0, {"k": 3, "stride": 2, "metric": "ncc", "apart": 6}),
    ("texture", "uint8", (16, 16), 0, {"stride": 16, "radius": 16, "metric": "sad"}),
    ("texture", "uint8", (20, 5), 2, {"k": 200, "metric": "sad"}),
    ("ramp", "float32", (8, 8), 3, {"k": 16, "stride": 3, "radius": 19}),
    ("texture", "pedestal", (5, 9), 0, {"k": 4, "stride": 5, "metric": "zssd"}),
    ("texture", "float32", (33, 40), 2, {"k": 2, "stride": 25, "metric": "ncc"}),
    ("noise", "uint16", (4, 4), 0, {"k": 2, "radius": 5, "metric": "zssd"}),
    ("texture", "uint8", (7, 7), 3, {"k": 4, "epsilon": 3}),
]


@pytest.fixture(scope="module")
def on_each():
    with instruction_sets() as call:
        yield call


@pytest.mark.parametrize(("kind", "values", "size", "channels", "options"), LARGER)
def test_many_tiles_and_blocks_on_any_cpu_and_threads(
    on_each, kind, values, size, channels, options
):
    image = picture(kind, values, (56, 66), channels)
    source = picture(kind, values, (75, 150), channels, seed=5)
    if "radius" in options:
        image, source = source, np.roll(source, (2, -3), (0, 1))[:-9]
    arguments = image, size, source
    # Transforms for every one of thousands of patches would take long.
    methods = [name for name in methods_for(options)[1:] if name != "fft" or "stride" in options]
    results = by_methods(methods, arguments, options | {"threads": 1})
    for distances, places in results:
        at = np.argwhere(np.ones(distances.shape[:2], bool))[:: 1 + distances[..., 0].size // 25]
        some = distances[*at.T], places[*at.T]
        assert_nearest(some, *arguments, **options, at=at * options.get("stride", 1))
        if "epsilon" not in options:
            np.testing.assert_allclose(distances, results[0][0], 1e-6, 1e-9)
    for isa, others in on_each(by_methods, methods, arguments, options | {"threads": 3}).items():
        np.testing.assert_equal(others, results, isa)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("values", ["uint8", "float32", "pedestal"])
@pytest.mark.parametrize("period", [1, 3])
def test_ties_go_to_the_least_motion_then_in_raster_order(metric, values, period):
    cell = picture("noise", values, (period, period), 2, seed=1)
    image = np.tile(picture("noise", values, (period, period), 2), (24 // period,) * 2 + (1,))
    source = np.tile(cell, (24 // period,) * 2 + (1,))
    for method in methods_for({"metric": metric}):
        distances, places = nearest_by(method, image, 6, source, k=5, metric=metric, at=[(9, 9)])
        assert len(set(distances[0])) == 1
        moves = (places[0] - 9).tolist()
        assert moves == sorted(moves, key=lambda move: (move[0] ** 2 + move[1] ** 2, move))
        if period == 1:
            assert moves == [[0, 0], [-1, 0], [0, -1], [0, 1], [1, 0]]


def test_sums_that_float32_cannot_tell_apart_are_ranked_exactly():
    source = np.full((4, 9), 65535, np.uint16)
    source[0, [1, 6]] = 1, 0
    mask = np.tile(np.arange(9) != 4, (4, 1))
    for method in methods_for({}):
        distances, places = nearest_by(method, 0 * source[:, :4], 4, source, k=2, source_mask=mask)
        assert distances[0, 0, 0] == distances[0, 0, 1]
        assert places[0, 0].tolist() == [[0, 5], [0, 0]]


def test_sums_past_32_bits():
    image = picture("two-level", "uint8", (200, 203))
    arguments, options = (image, (198, 198), 255 - image), {"k": 18, "stride": 2}
    for method in methods_for(options):
        assert_nearest(nearest_by(method, *arguments, **options), *arguments, **options)


@pytest.mark.parametrize("exponent", [-900, -80, 60, 900])
@pytest.mark.parametrize("metric", METRICS)
def test_floats_of_any_range_give_the_same_places(metric, exponent):
    image = picture("texture", "float32", (20, 24)).astype(float)
    options = {"k": 3, "metric": metric, "stride": 4}
    for method in methods_for(options):
        distances, places = nearest_by(method, image, 5, **options)
        scaled = nearest_by(method, np.ldexp(image, exponent), 5, **options)
        power = {"ncc": 0, "sad": 1}.get(metric, 2)
        with np.errstate(over="ignore"):
            np.testing.assert_equal(scaled, (np.ldexp(distances, power * exponent), places))


def test_files_images_and_any_layout(tmp_path):
    rgb = picture("texture", "uint8", (20, 24), 3)
    floats = picture("texture", "float32", (20, 24)) * 900 - 300
    for pixels, name in ((rgb, "a.png"), (floats, "a.tiff")):
        Image.fromarray(pixels).save(tmp_path / name)
        expected = pyfic.nearest(pixels, 4, k=3)
        swapped = np.asfortranarray(pixels.astype(pixels.dtype.newbyteorder()))
        for image in (tmp_path / name, Image.fromarray(pixels), swapped):
            np.testing.assert_equal(pyfic.nearest(image, 4, k=3), expected)
        np.testing.assert_allclose(pyfic.nearest(pixels.tolist(), 4, k=3)[0], expected[0], 1e-6)


def test_shapes():
    image = np.zeros((20, 31))
    assert pyfic.nearest(image, (4, 6), stride=5, k=2)[1].shape == (4, 6, 2, 2)
    assert pyfic.nearest(image, 4, at=[(1, 2)], stride=5)[1].tolist() == [[[1, 2]]]
    assert pyfic.nearest(image, 4, at=[], k=3)[1].shape == (0, 3, 2)
    assert pyfic.nearest(image, 4, stride=10**12, radius=10**12)[1].tolist() == [[[[0, 0]]]]


def test_vast_values_spoil_no_other_patch():
    image = picture("texture", "float64", (30, 30)) / 1e9
    marked, options = image.copy(), {"at": [(20, 20)], "k": 3}
    marked[0, 0] = 1e200
    for method in methods_for(options):
        np.testing.assert_equal(
            nearest_by(method, marked, 5, **options), nearest_by(method, image, 5, **options)
        )


def test_nan_outside_every_patch_does_not_count():
    image = np.ones((12, 12))
    image[9, 9] = np.nan
    assert pyfic.nearest(image, 4, np.ones((5, 5)), at=[(0, 0), (5, 8)])[0].tolist() == [[0], [0]]


GREY = np.zeros((12, 16), np.uint8)
HOLED = np.where(np.eye(12, 16), np.nan, 0)


@pytest.mark.parametrize(
    ("arguments", "options", "error", "message"),
    [
        ((HOLED, 4, GREY), {}, ValueError, r"image has NaN .* at \(0, 0\)"),
        ((GREY, 4, HOLED), {}, ValueError, "source.* has NaN"),
        ((HOLED, 4), {"mask": HOLED == 0}, ValueError, "source_mask"),
        ((np.where(HOLED == 0, 1, -1.7e308), 4), {}, ValueError, "times others"),
        ((GREY, 13), {}, ValueError, "larger than the image"),
        ((GREY, (4, 9), GREY[:, :8]), {}, ValueError, "larger than the source"),
        ((GREY, 4, np.zeros((12, 16, 3))), {}, ValueError, "1 channels, but the source has 3"),
        ((np.zeros((2000, 2000), np.uint8), 1), {"k": 100}, ValueError, "over the limit"),
        ((GREY[0], 1), {}, ValueError, "image must have two or three"),
        ((GREY * 1j, 1), {}, TypeError, "image must hold real"),
        ((np.ma.masked_invalid(HOLED), 4), {}, ValueError, "masked values"),
        ((GREY, 0), {}, ValueError, "size"),
        ((GREY, 2.5), {}, TypeError, "size"),
        ((GREY, (2, 2, 1)), {}, ValueError, "size"),
        ((GREY, 4), {"k": 0}, ValueError, "k must"),
        ((GREY, 4), {"metric": "l2"}, ValueError, "metric"),
        ((GREY, 4), {"stride": 0}, ValueError, "stride"),
        ((GREY, 4), {"radius": -1}, ValueError, "radius"),
        ((GREY, 4), {"apart": -1}, ValueError, "apart"),
        ((GREY, 4), {"epsilon": -1}, ValueError, "epsilon"),
        ((GREY, 4), {"at": [(9, 0)]}, ValueError, r"at has the corner \(9, 0\)"),
        ((GREY, 4), {"at": [(0, -1)]}, ValueError, "at has the corner"),
        ((GREY, 4), {"at": [0, 0]}, ValueError, "at must have shape"),
        ((GREY, 4), {"at": [(0, 0.5)]}, ValueError, "at must hold whole"),
        ((GREY, 4), {"mask": GREY.T > 0}, ValueError, "mask must have the image's shape"),
        ((GREY, 4), {"source_mask": HOLED}, TypeError, "source_mask must hold booleans"),
    ],
)
def test_wrong_arguments_are_named(arguments, options, error, message):
    with pytest.raises(error, match=message):
        pyfic.nearest(*arguments, **options)


@pytest.mark.parametrize("method", ["windows", "fft", "tree"])
def test_a_long_call_reports_warns_and_can_be_stopped(method, monkeypatch):
    monkeypatch.setattr(forecast, "WATCH_SECONDS", 0.1)
    monkeypatch.setattr(forecast, "LONG_SECONDS", 2)
    image = picture("noise", "uint8", (400, 400), 3)
    seen = []

    def stop_once_warned(done):
        seen.append(done)
        if warned or time.monotonic() > deadline:
            raise KeyboardInterrupt

    deadline = time.monotonic() + 60
    expected = "nearest on 400 x 400 pixels will take an estimated"
    with pytest.warns(UserWarning, match=expected) as warned, pytest.raises(KeyboardInterrupt):
        nearest_by(method, image, 7, image[::-1], threads=2, progress=stop_once_warned)
    assert seen == sorted(seen)
    assert 0 < seen[-1] < 1
