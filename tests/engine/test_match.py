"""`match` and `score` against the NumPy full search."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyfic
from full_search import assert_best, assert_true, candidates
from pyfic import Pool, ScaleMean, ScaleOffset
from search_cases import ANY_REGION, IMAGES, RECTANGLES_ONLY, make_image

SINGLE = ["saupe", "histogram", "mae", "fisher", "hurtgen"]
IMAGE = make_image("texture", (40, 52))

images = st.builds(
    make_image,
    st.sampled_from(list(IMAGES)),
    st.tuples(st.integers(1, 30), st.integers(1, 30)),
    st.integers(0, 1000),
)
pools = st.builds(
    Pool,
    st.integers(1, 5),
    st.booleans(),
    st.sampled_from([1, 8]),
    st.sampled_from([1, 2]),
    st.none() | st.integers(0, 12),
)
quantizers = st.sampled_from([ScaleOffset(), ScaleOffset(2, 3), ScaleMean(), ScaleMean(3, 5, True)])


@st.composite
def problems(draw):
    """Return the arguments of `match` up to the quantizer."""
    image = draw(images)
    ranges = []
    for _ in range(draw(st.integers(1, 4))):
        sides = [draw(st.integers(1, min(side, 12))) for side in image.shape]
        corner = [draw(st.integers(0, a - b)) for a, b in zip(image.shape, sides, strict=True)]
        ranges.append(corner + sides)
    return image, np.array(ranges), draw(st.none() | images), draw(pools), draw(quantizers)


@settings(max_examples=250, deadline=None)
@given(problems(), st.sampled_from([1, 1, 2, 5, 40]))
def test_exact_searches_find_the_k_best_and_agree(problem, k):
    maps = pyfic.match(*problem, "brute", k)
    assert maps.shape == (len(problem[1]), k)[: 1 + (k > 1)]
    assert_best(*problem, maps)
    for search in [*ANY_REGION, *RECTANGLES_ONLY, pyfic.Ann(0), pyfic.Angular(threshold=40)]:
        assert pyfic.match(*problem, search, k, threads=2).tobytes() == maps.tobytes(), search


@settings(max_examples=150, deadline=None)
@given(problems(), st.sampled_from([1, 3, 40]), st.sampled_from(["ann", pyfic.Ann(9, True, 2)]))
def test_ann_gives_as_many_true_maps_from_the_pool(problem, k, search):
    maps = pyfic.match(*problem, search, k)
    assert_true(*problem, maps)
    assert (maps["error"] >= pyfic.match(*problem, "exact", k)["error"]).all()


@settings(max_examples=150, deadline=None)
@given(
    problems(),
    st.sampled_from([*SINGLE, pyfic.Mae(False), pyfic.Histogram(thinning=False)]),
)
def test_other_searches_serve_or_say_that_they_cannot(problem, search):
    with pytest.raises(ValueError, match="cannot find more than one"):
        pyfic.match(*problem, search, 2)
    if problem[2] is None and problem[3].shrink == 1:
        with pytest.raises(ValueError, match="cannot leave out"):
            pyfic.match(*problem, search)
    else:
        assert_true(*problem, pyfic.match(*problem, search))


@settings(max_examples=100, deadline=None)
@given(problems())
def test_score_gives_what_a_search_does(problem):
    image, _, *codebook = problem
    maps = pyfic.match(*problem, k=6)
    maps = maps[np.isfinite(maps["error"])]
    blank = maps.copy()
    blank["scale"] = blank["offset"] = blank["error"] = np.nan
    assert pyfic.score(image, blank, *codebook).tobytes() == maps.tobytes()
    assert np.isnan(blank["error"]).all()


def test_a_search_in_numpy_gets_the_file_of_fit():
    pool = Pool(4, False)
    code = pyfic.fit(IMAGE, pyfic.Uniform(4), pool)
    keys, _ = candidates(IMAGE, (0, 0, 4, 4), None, pool)
    tried = np.repeat(code.maps[:, None], len(keys), axis=1)
    tried["isometry"], tried["domain_y"], tried["domain_x"] = keys.T
    scored = pyfic.score(IMAGE, tried, pool=pool)
    best = scored[np.arange(len(scored)), scored["error"].argmin(axis=1)]
    assert pyfic.FractalCode(best, IMAGE.shape, pool=pool).to_bytes() == code.to_bytes()


@pytest.mark.parametrize("search", ["exact", "direct", "sieve", "fft", "angular"])
@pytest.mark.parametrize("pool", [Pool(1, False, 8, 1), Pool(1, True, 1, 2, 9), Pool(2, False)])
def test_many_ranges_on_a_larger_picture(search, pool):
    image = make_image("texture", (90, 120))
    ranges = [[y, x, 8, 8] for y in range(0, 80, 11) for x in range(0, 110, 7)]
    expected = pyfic.match(image, ranges, pool=pool, search="brute", k=3)
    assert pyfic.match(image, ranges, pool=pool, search=search, k=3).tobytes() == expected.tobytes()


def test_ann_keeps_its_counters_where_it_scans_small_windows():
    near, far = (pyfic.fit(IMAGE, pool=Pool(radius=r), search="ann").counters for r in (4, 40))
    assert near.keys() >= far.keys()
    assert near["nodes_visited"] == 0 < far["nodes_visited"]


def test_a_radius_makes_a_smaller_file_that_keeps_it():
    image = make_image("noise", (128, 128))
    near, far = (pyfic.fit(image, pyfic.Uniform(4), Pool(radius=r)) for r in (4, None))
    assert len(near.to_bytes()) < 0.75 * len(far.to_bytes())
    assert pyfic.FractalCode.from_bytes(near.to_bytes()) == near
    near.maps["domain_x"][0] = 100
    assert pyfic.FractalCode.from_bytes(near.to_bytes()) == near


def test_work_follows_the_window():
    image = make_image("noise", (128, 128))
    code = pyfic.fit(image, pool=Pool(radius=4), search="brute")
    assert code.counters["candidates_scored"] <= 25 * len(code.maps)


def test_fit_refuses_domains_of_the_same_size():
    with pytest.raises(ValueError, match="attractor"):
        pyfic.fit(IMAGE, pool=Pool(shrink=1))


def test_no_ranges_give_no_maps():
    assert pyfic.match(IMAGE, [], k=3).shape == (0, 3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ranges": [[0, 0, 4]]}, "shape"),
        ({"ranges": [[0, 0, 4, 4], [38, 0, 4, 4]]}, r"ranges\[1\]"),
        ({"ranges": [[0, 0, 0, 4]]}, r"ranges\[0\]"),
        ({"ranges": [[0.5, 0, 4, 4]]}, "whole"),
        ({"k": 0}, "k must"),
        ({"k": 2**24, "ranges": [[0, 0, 4, 4]] * 9}, "limit"),
        ({"source": np.zeros((9, 9, 3), np.uint8)}, "source"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        pyfic.match(IMAGE, **{"ranges": [[0, 0, 4, 4]]} | options)


@pytest.mark.parametrize("field", ["domain_y", "domain_x", "isometry", "height"])
@pytest.mark.parametrize("value", [-1, 60])
def test_score_names_the_row_at_fault(field, value):
    maps = pyfic.match(IMAGE, [[0, 0, 4, 4]] * 2)
    maps[field][1] = value
    with pytest.raises(ValueError, match=r"maps\[1\]"):
        pyfic.score(IMAGE, maps)


@pytest.mark.parametrize("k", [1, 4])
def test_ties_of_scale_zero_are_not_all_scored(k):
    image = make_image("noise", (96, 96))
    image[:16] = 100 + (make_image("specks", (16, 96)) > 200)
    ranges = [[0, x, 16, 16] for x in range(0, 96, 16)]
    expected = pyfic.match(image, ranges, search="brute", k=k).tobytes()
    for search in ("direct", "sieve", "radix2-pruned"):
        assert pyfic.match(image, ranges, search=search, k=k).tobytes() == expected
    code = pyfic.fit(image, pyfic.Uniform(16), search="direct")
    assert code.counters["candidates_scored"] < 2 * 48 * 48


@pytest.mark.parametrize("search", ["exact", "direct", "fft", "sieve", pyfic.Ann(0)])
@pytest.mark.parametrize("k", [700, 160 * 160])
def test_a_large_k_ranks_as_scoring_and_sorting_do(search, k):
    image = make_image("texture", (160, 160))
    every = np.zeros(image.size, pyfic.FractalCode.dtype)
    every["height"] = every["width"] = 4
    every["domain_y"], every["domain_x"] = np.divmod(np.arange(image.size), 160)
    every = pyfic.score(image, every)
    maps = pyfic.match(image, [(0, 0, 4, 4)], pool=Pool(step=1), search=search, k=k)
    np.testing.assert_array_equal(maps[0], every[np.argsort(every["error"], kind="stable")[:k]])
