"""Every exact search, on every instruction set, gives the maps of a full search."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from skimage import data

import pyfic
from full_search import assert_optimal
from pyfic import Pool, Quadtree, Regions, ScaleMean, ScaleOffset, Uniform
from search_cases import (
    ANY_REGION,
    IMAGES,
    RECTANGLES_ONLY,
    instruction_sets,
    make_image,
    maps_by_search,
)

QUANTIZERS = [ScaleOffset(), ScaleMean()]

kinds = st.sampled_from(list(IMAGES))
shapes = st.tuples(st.integers(1, 36), st.integers(1, 36))
seeds = st.integers(0, 1000)
pools = st.builds(
    Pool, st.sampled_from([1, 2, 2, 3, 4, 5, 6]), st.booleans(), st.sampled_from([1, 8])
)
bits = st.sampled_from([1, 2, 3, 5, 7, 16])
quantizers = st.one_of(
    st.sampled_from(QUANTIZERS),
    st.builds(ScaleOffset, bits, bits, st.sampled_from([0.001, 0.5, 1.0, 1.5])),
    st.builds(ScaleMean, st.integers(1, 3), bits, st.booleans()),
)
partitions = st.one_of(
    st.builds(Uniform, st.sampled_from([2, 3, 4, 5, 8, 9, 12, 16, 40])),
    st.builds(Quadtree, st.sampled_from([2, 4]), st.just(16), st.sampled_from([0.5, 8, 60])),
)


@pytest.fixture(scope="module")
def check():
    """Return a check that the searches agree bit for bit, and with NumPy if it is asked."""

    def check_searches(image, *, numpy=True, searches=None, **options):
        regions = isinstance(options["partition"], Regions)
        searches = searches or ANY_REGION + ([] if regions else RECTANGLES_ONLY)
        reference = pyfic.fit(image, search="brute", **options)
        if numpy:
            assert_optimal(image, reference)
        others = [name for name in searches if name != "brute"]
        for isa, results in on_each(maps_by_search, image, others, options).items():
            for name, maps in results.items():
                np.testing.assert_array_equal(maps, reference.maps, f"{name} on {isa}")
                assert maps.tobytes() == reference.maps.tobytes()
        return reference

    with instruction_sets() as on_each:
        yield check_searches


@settings(max_examples=80, deadline=None, derandomize=True)
@given(kinds, shapes, seeds, partitions, pools, quantizers, st.integers(1, 3))
def test_rectangles(check, kind, shape, seed, partition, pool, quantizer, threads):
    image = make_image(kind, shape, seed)
    check(image, partition=partition, pool=pool, quantizer=quantizer, threads=threads)


@settings(max_examples=50, deadline=None, derandomize=True)
@given(kinds, shapes, seeds, st.sampled_from([1, 3, 7]), pools, quantizers)
def test_regions_with_holes_and_separate_parts(check, kind, shape, seed, cell, pool, quantizer):
    cells = np.random.default_rng(seed).integers(0, 2 + cell, (36, 36))
    labels = np.kron(cells, np.ones((cell, cell), int))[: shape[0], : shape[1]]
    check(make_image(kind, shape, seed), partition=Regions(labels), pool=pool, quantizer=quantizer)


@pytest.mark.parametrize("quantizer", QUANTIZERS, ids=["offset", "mean"])
@pytest.mark.parametrize("kind", IMAGES)
def test_hard_images(check, kind, quantizer):
    """The planes are 32 x 32, so the transforms wrap by themselves."""
    for size in (8, 32):
        check(
            make_image(kind, (64, 64)),
            partition=Uniform(size),
            quantizer=quantizer,
            numpy=size > 8,
        )


@pytest.mark.parametrize(
    ("size", "pool"),
    [(5, Pool(4)), (9, Pool(3, False)), (16, Pool(2, False, 8)), (24, Pool(1))],
)
def test_a_photograph_of_several_tiles(check, size, pool):
    check(data.camera()[60:171, 150:284], partition=Uniform(size), pool=pool, numpy=False)


@pytest.mark.parametrize("pool", [Pool(), Pool(7, True, 8)])
def test_regions_larger_than_the_decimated_image_fold(check, pool):
    y, x = np.indices((64, 64))
    rings = (np.hypot(y - 30, x - 33) // 9).astype(int) % 3
    check(make_image("texture", (64, 64)), partition=Regions(rings), pool=pool)


def test_long_ranges_whose_transposes_need_other_tiles(check):
    labels = np.arange(40)[:, None] // 3 * 2 + np.arange(150) // 100
    check(make_image("texture", (40, 150)), partition=Regions(labels), pool=Pool(3, True, 8))


def test_a_range_that_fits_only_transposed(check):
    labels = np.arange(6)[:, None] // 6 + np.arange(40) // 2
    for kind in ("noise", "constant"):
        code = check(
            make_image(kind, (6, 40)),
            partition=Regions(labels),
            pool=Pool(1, False, 8),
            searches=ANY_REGION + RECTANGLES_ONLY,
        )
        assert (code.maps["isometry"] >= 4).all()


def test_a_pool_that_is_searched_in_bands():
    """A whole partition would take minutes, so this asks for a few ranges."""
    image = np.pad(data.camera(), 15, "reflect")
    boxes = np.array([[y, 545 - y, 16, 16] for y in range(20, 520, 50)])
    brute, *others = (
        pyfic.match(image, boxes, pool=Pool(1), search=name, threads=2).tobytes()
        for name in ("brute", "direct", "sieve", "fft", "radix2-pruned")
    )
    assert set(others) == {brute}


@pytest.mark.parametrize("size", [48, 100, 260])
def test_sums_of_large_bright_blocks_do_not_overflow(check, size):
    image = 255 - make_image("specks", (260, 260)) // 201 * 255
    check(
        image.astype(np.uint8),
        partition=Uniform(size),
        pool=Pool(86),
        searches=ANY_REGION + (["sieve"] if size < 260 else []),
    )


def test_a_range_of_millions_of_pixels():
    """n <D, D> is past 2^63 here."""
    image = 255 - (np.random.default_rng(0).random((1800, 1800)) < 0.01).astype(np.uint8)
    assert_optimal(image, pyfic.fit(image, Uniform(1800), Pool(1800), ScaleMean(1)))


def smooth_picture(side):
    """Return a faint radial gradient, where the offset's rounding is most of a map's error."""
    return np.rint(200 - 0.3 * np.hypot(*(np.indices((side, side)) - 40))).astype(np.uint8)


@pytest.mark.parametrize(
    "quantizer",
    [ScaleOffset(), ScaleOffset(1, 3), ScaleOffset(3, 5, 4), ScaleOffset(16, 2, 0.5)],
    ids=str,
)
@pytest.mark.parametrize("size", [3, 8, 16])
def test_screens_count_the_offset_without_losing_the_best(check, size, quantizer):
    for image in smooth_picture(64), data.camera()[:64, 300:364]:
        check(image, partition=Uniform(size), quantizer=quantizer, numpy=False)


@pytest.mark.parametrize("name", ["sieve", "direct", "radix2-pruned"])
def test_near_ties_are_dropped_without_scoring_each(name):
    code = pyfic.fit(smooth_picture(128), search=name)
    assert code.counters["candidates_scored"] < 0.02 * len(code.maps) * 64 * 64


def test_large_blocks_of_full_contrast_do_not_overflow_a_panel(check):
    image = np.kron(np.random.default_rng(0).integers(0, 2, (12, 12)), np.full((16, 16), 255))
    searches = ["sieve", "pyramid", "angular"]
    check(image.astype(np.uint8), partition=Uniform(63), pool=Pool(16), searches=searches)


@pytest.mark.parametrize("kind", list(IMAGES))
@pytest.mark.parametrize("quantizer", [pyfic.ScaleOffset(), pyfic.ScaleMean(3, 5, True)])
@pytest.mark.parametrize("tolerance", [0, 1, 8, 60])
def test_a_quadtree_is_the_same_though_squares_that_split_are_cut_short(kind, quantizer, tolerance):
    arguments = (
        make_image(kind, (70, 84)),
        pyfic.Quadtree(4, 16, tolerance),
        pyfic.Pool(),
        quantizer,
    )
    assert pyfic.fit(*arguments, "exact") == pyfic.fit(*arguments, "direct")


@pytest.mark.parametrize("kind", ["texture", "specks", "bright-beside-dark", "two-level"])
@pytest.mark.parametrize("quantizer", [pyfic.ScaleOffset(), pyfic.ScaleMean()])
@pytest.mark.parametrize(
    "pool", [pyfic.Pool(2, False, radius=16), pyfic.Pool(2, True, 8, radius=32)]
)
def test_small_windows_are_scanned_exactly(kind, quantizer, pool):
    image = make_image(kind, (75, 290))
    ranges = [
        (y, x, side, side + 1) for side in (2, 7, 32) for y, x in ((0, 0), (41, 130), (9, 257))
    ]
    expected = pyfic.match(image, ranges, None, pool, quantizer, "brute", 3)
    for search in ("exact", "ann"):
        maps = pyfic.match(image, ranges, None, pool, quantizer, search, 3)
        assert maps.tobytes() == expected.tobytes()
