"""Guessed and oblong windows, and `cost_volume`, against their definitions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from skimage import data

import pyfic
from plain_search import assert_nearest, methods_for, nearest_by, volume_of
from pyfic._engine.patch_search import METRICS, using

PHOTO = data.camera()[100:228, 200:360]


@st.composite
def searches(draw):
    random = np.random.default_rng(draw(st.integers(0, 999)))
    size = draw(st.tuples(st.integers(1, 10), st.integers(1, 10)))
    channels = draw(st.sampled_from([1, 1, 3]))
    dtype = draw(st.sampled_from(["u1", "u1", "u2", "i8", "f4", "f8"]))
    levels = draw(st.sampled_from([2, 256]))
    shapes = [np.add(size, random.integers(0, most, 2)) for most in (14, 30)]
    image, source = (random.integers(0, levels, (*s, channels)).astype(dtype) for s in shapes)
    spare = shapes[0] - size
    options = {
        "metric": draw(st.sampled_from(METRICS)),
        "radius": draw(st.integers(0, 9) | st.tuples(st.integers(0, 9), st.integers(0, 20))),
    }
    if draw(st.booleans()):
        options["at"] = random.integers(0, spare + 1, (draw(st.integers(0, 4)), 2))
        patches = (len(options["at"]),)
    else:
        options["stride"] = draw(st.integers(1, 4))
        patches = spare // options["stride"] + 1
    longest = draw(st.sampled_from([3, 12, 60]))
    shape = draw(st.sampled_from([(2,), (*patches, 2)]))
    options["guess"] = random.integers(-longest, longest + 1, shape)
    if draw(st.booleans()):
        options["mask"] = random.random(shapes[0]) < 0.8
    if draw(st.booleans()):
        options["source_mask"] = random.random(shapes[1]) < 0.99
    return (image, size, source), options


@settings(max_examples=250, deadline=None)
@given(searches(), st.sampled_from([1, 1, 3, 70]), st.sampled_from([0, 0, 1, 4]))
def test_nearest_keeps_to_the_guessed_windows(search, k, apart):
    arguments, options = search
    for method in methods_for(options):
        found = nearest_by(method, *arguments, k=k, apart=apart, **options)
        assert_nearest(found, *arguments, k=k, apart=apart, **options)


@settings(max_examples=200, deadline=None)
@given(searches())
def test_the_volume_has_every_distance(search):
    arguments, options = search
    expected = volume_of(*arguments, **options)
    patches = pyfic.nearest(*arguments, **options)[0].shape[:-1]
    is_exact = options["metric"] in ("ssd", "sad") and arguments[0].dtype.kind != "f"
    for method in methods_for(options):
        with using(method):
            costs = pyfic.cost_volume(*arguments, **options)
        assert (costs.dtype, costs.shape) == (np.float32, (*patches, *expected.shape[1:]))
        slack = (0, 0) if is_exact else (1e-4, 1e-5)
        np.testing.assert_allclose(costs.reshape(expected.shape), expected.astype("f4"), *slack)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize(("size", "stride"), [(9, 1), (16, 2), (17, 3), (16, 16)])
@pytest.mark.parametrize(("radius", "guess"), [((0, 32), (0, -32)), (7, (2, -3))])
def test_many_patches_of_a_photograph(metric, size, stride, radius, guess):
    arguments = PHOTO[:36], (size, size), PHOTO[2:50, 5:]
    options = {"metric": metric, "stride": stride, "radius": radius, "guess": guess}
    found = pyfic.nearest(*arguments, **options)
    assert_nearest(found, *arguments, **options)
    costs = pyfic.cost_volume(*arguments, threads=3, **options)
    np.testing.assert_array_equal(costs.min((2, 3)), found[0][..., 0])


def test_the_largest_sums_of_bytes_do_not_wrap():
    black, white = np.zeros((40, 60), np.uint8), np.full((40, 60), 255, np.uint8)
    for size in (16, 16), (16, 17):
        distances, _ = pyfic.nearest(black, size, white, radius=3, metric="sad")
        assert (distances == 255 * np.prod(size)).all()


@pytest.mark.parametrize(("metric", "theirs"), [("ssd", "TM_SQDIFF"), ("ncc", "TM_CCOEFF_NORMED")])
def test_the_volume_is_opencvs(metric, theirs):
    cv2 = pytest.importorskip("cv2")
    costs = pyfic.cost_volume(PHOTO, 32, at=[(40, 50)], radius=(8, 5), guess=(3, -9), metric=metric)
    found = cv2.matchTemplate(PHOTO[35:83, 36:78], PHOTO[40:72, 50:82], getattr(cv2, theirs))
    np.testing.assert_allclose(costs[0], found if metric == "ssd" else 1 - found, 1e-4, 1e-4)


@pytest.mark.parametrize("dtype", ["f2", "f4"])
@pytest.mark.parametrize("count", [1, 2000])
def test_only_what_the_windows_cover_is_read(dtype, count):
    image = PHOTO.astype(dtype)
    image[64] = np.nan
    options = {"at": [(50, 70)] * count, "radius": (6, 9)}
    assert (pyfic.nearest(image, 8, **options)[1] == (50, 70)).all()
    with pytest.raises(ValueError, match=r"source.*NaN"):
        pyfic.nearest(image, 8, guess=(1, 0), **options)
    with pytest.raises(ValueError, match=r"NaN.*\(60, 70\)"):
        pyfic.nearest(image, 8, at=[(60, 70)], radius=1)


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("metric", ["ssd", "sad", "zssd", "ncc"])
@pytest.mark.parametrize(("size", "radius"), [(3, 3), (24, 20)])
def test_a_huge_value_that_no_window_covers_does_no_harm(order, metric, size, radius):
    plain = np.random.default_rng(0).random((200, 200))
    marked = np.array(plain, order=order)
    marked[41 - radius, 48 + size + radius] = -np.finfo(float).max
    options = {"at": [(i, i) for i in range(40, 51)], "radius": radius, "metric": metric, "k": 3}
    np.testing.assert_equal(
        pyfic.nearest(marked, size, **options), pyfic.nearest(plain, size, **options)
    )


def test_a_far_guess_is_reached_by_a_long_radius():
    found = pyfic.nearest(PHOTO, 8, at=[(5, 9)], guess=(-(2**28), 2**28), radius=10**12)
    assert found[1].tolist() == [[[5, 9]]]


@pytest.mark.parametrize("call", [pyfic.nearest, pyfic.cost_volume])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"guess": (1, 2, 3)}, r"guess.*\(16, 20, 2\), not \(3,\)"),
        ({"guess": np.zeros((20, 16, 2), int)}, "guess.*shape"),
        ({"guess": [(1, 2), (3,)]}, "guess"),
        ({"guess": (0.5, 1)}, "guess.*whole"),
        ({"guess": (np.nan, 1)}, "guess.*whole"),
        ({"guess": (2**30, 1)}, "guess.*at most"),
        ({"guess": (1, 1), "radius": None}, "guess.*radius"),
        ({"radius": (1, 2, 3)}, "radius"),
        ({"radius": (1, -1)}, "radius"),
    ],
)
def test_wrong_windows_are_named(call, options, message):
    with pytest.raises(ValueError, match=message):
        call(PHOTO, 8, stride=8, **({"radius": 2} | options))


def test_a_volume_past_the_limit_is_refused():
    with pytest.raises(ValueError, match=r"radius.*limit"):
        pyfic.cost_volume(PHOTO, 8, radius=100)
