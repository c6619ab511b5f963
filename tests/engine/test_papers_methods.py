"""That each indexed search is its paper's method, against NumPy models."""

import subprocess
import sys

import numpy as np
import pytest
from skimage import data

import pyfic
from full_search import codebook, quantized_errors

PHOTO = data.camera()[96:224, 160:288]
SMALL = PHOTO[:64, :64]
PAPER = pyfic.ScaleMean(2, 7)


def ranges_of(image, side):
    squares = image.reshape(-1, side, image.shape[1] // side, side).swapaxes(1, 2)
    return squares.reshape(-1, side * side).astype(float)


def domains_of(image, side, pool):
    return codebook(image, (side, side), pool)[1].reshape(-1, side * side)


def standardized(blocks):
    return (blocks - blocks.mean(axis=1, keepdims=True)) / blocks.std(axis=1, keepdims=True)


def shape_errors(image, side, search):
    """Return each range's error less what the rounding of its mean adds, and the counters."""
    code = pyfic.fit(image, pyfic.Uniform(side), quantizer=PAPER, search=search)
    misses = ranges_of(image, side).mean(axis=1) - code.maps["offset"]
    return code.maps["error"] - side * side * misses**2, code.counters


@pytest.mark.parametrize("side", [4, 8])
@pytest.mark.parametrize("adaptive", [False, True])
@pytest.mark.parametrize("epsilon", [0.05, 0.5, 3])
def test_ann_keeps_each_range_within_its_epsilon(epsilon, adaptive, side):
    found, _ = shape_errors(PHOTO, side, pyfic.Ann(epsilon, adaptive))
    best, _ = shape_errors(PHOTO, side, "exact")
    roots = np.sqrt(ranges_of(PHOTO, side).std(axis=1))
    tolerance = epsilon * roots.mean() / roots if adaptive else epsilon
    assert (found <= best * (1 + tolerance) ** 2 + 1e-6).all()


@pytest.mark.parametrize("bits", [1, 4, 5, 7])
def test_ann_keeps_its_epsilon_with_any_number_of_scales(bits):
    found, best = (
        pyfic.fit(SMALL, pyfic.Uniform(4), quantizer=pyfic.ScaleOffset(bits), search=search)
        for search in (pyfic.Ann(0.1, adaptive=False), "exact")
    )
    assert (found.maps["error"] <= best.maps["error"] * 1.1**2 + 1e-6).all()


@pytest.mark.parametrize("shape", [(2, 2), (3, 4), (4, 4), (5, 5), (4, 7), (1, 9), (8, 8)])
@pytest.mark.parametrize("quantizer", [PAPER, pyfic.ScaleOffset(3, 5)], ids=str)
@pytest.mark.parametrize("k", [1, 5])
def test_ann_keeps_its_epsilon_under_isometries(shape, quantizer, k):
    boxes = [(y, x, *shape) for y in range(0, 110, 9) for x in range(0, 110, 11)]
    choices = {"pool": pyfic.Pool(1, False, 8), "quantizer": quantizer, "k": k}
    found, best = (
        pyfic.match(PHOTO, boxes, search=search, **choices)["error"]
        for search in (pyfic.Ann(0.2, adaptive=False), "direct")
    )
    assert (best <= found).all()
    assert (found <= best * 1.2**2 + 1e-6).all()


def test_a_standard_pose_makes_eight_isometries_cost_less_than_three():
    def work(isometries):
        pool = pyfic.Pool(1, False, isometries)
        return pyfic.fit(PHOTO, pyfic.Uniform(4), pool, PAPER, "ann").counters["candidates_scored"]

    assert work(8) < 3 * work(1)


def test_ann_works_less_as_epsilon_grows():
    work = [shape_errors(PHOTO, 4, pyfic.Ann(e))[1]["candidates_scored"] for e in (0, 1, 3, 1e300)]
    assert work == sorted(set(work), reverse=True)


def test_adaptive_epsilon_does_better_for_less_work():
    adaptive, adaptive_counters = shape_errors(PHOTO, 4, pyfic.Ann(4))
    constant, constant_counters = shape_errors(PHOTO, 4, pyfic.Ann(3, adaptive=False))
    assert adaptive.sum() < constant.sum()
    assert adaptive_counters["candidates_scored"] < constant_counters["candidates_scored"]


def test_adaptive_epsilon_is_safe_on_flat_ranges():
    image = PHOTO.copy()
    image[:64] = 90
    errors, _ = shape_errors(image, 4, "ann")
    assert errors[: len(errors) // 2] == pytest.approx(0, abs=1e-9)
    assert errors.sum() < 1.1 * shape_errors(image, 4, "exact")[0].sum()


def test_compact_leaves_save_nine_tenths_of_the_index():
    compact = shape_errors(PHOTO, 8, "ann")[1]
    stored = shape_errors(PHOTO, 8, pyfic.Saupe(feature_size=8))[1]
    assert compact["leaf_bytes"] == 24 * compact["domains_indexed"] == 24 * 64 * 64
    assert compact["index_bytes"] < 26 * compact["domains_indexed"]  # The paper's figure.
    assert stored["index_bytes"] > 64 * 4 * stored["domains_indexed"]
    assert compact["index_bytes"] < 0.1 * stored["index_bytes"]


def test_ann_down_filters_to_the_smallest_square():
    def fit(partition, search):
        return pyfic.fit(PHOTO, partition, quantizer=PAPER, search=search)

    unsplit = fit(pyfic.Quadtree(4, 16, tolerance=255), "ann")
    assert unsplit == fit(pyfic.Uniform(16), pyfic.Ann(feature_size=4))
    assert unsplit.counters["candidates_scored"] < unsplit.counters["coarse_comparisons"] / 4
    assert unsplit.maps["error"].sum() < 1.1 * fit(pyfic.Uniform(16), "exact").maps["error"].sum()


@pytest.mark.parametrize("name", ["ann", "pyramid", "angular"])
def test_repeated_domains_are_searched_once(name):
    stripes = np.tile(np.arange(128) % 6 * 40, (128, 1)).astype(np.uint8)
    code = pyfic.fit(stripes, pyfic.Uniform(4), quantizer=PAPER, search=name)
    assert code.counters["candidates_scored"] < 30 * len(code.maps)


@pytest.mark.parametrize("neighbors", [1, 5])
def test_saupe_rescores_the_nearest_of_both_signs(neighbors):
    image = np.random.default_rng(0).integers(0, 256, (48, 48), np.uint8)
    code = pyfic.fit(image, pyfic.Uniform(4), search=pyfic.Saupe(neighbors, epsilon=0))
    ranges, domains = ranges_of(image, 4), domains_of(image, 4, code.pool)
    orders = np.argsort(standardized(ranges) @ standardized(domains).T)
    for found, pixels, order in zip(code.maps, ranges, orders, strict=True):
        chosen = [*order[:neighbors], *order[-neighbors:], domains.std(axis=1).argmin()]
        errors, _ = quantized_errors(pixels, domains[chosen], code.quantizer)
        assert found["error"] == pytest.approx(errors.min())


def test_angular_accounts_for_every_domain():
    code = pyfic.fit(PHOTO, pyfic.Uniform(4), search=pyfic.Angular(clusters=50))
    parts = ["candidates_scored", "excluded_by_cluster", "excluded_by_member"]
    assert all(code.counters[part] > 0 for part in parts)
    assert sum(code.counters[part] for part in parts) == len(code.maps) * (64 * 64 + 50)


def test_the_pyramid_rules_out_most_domains():
    code = pyfic.fit(PHOTO, pyfic.Uniform(16), search="pyramid")
    assert code.counters["candidates_scored"] < 0.3 * len(code.maps) * 64 * 64


@pytest.mark.parametrize("bins", [5, 16])
@pytest.mark.parametrize("thinning", [True, False])
def test_histogram_scores_the_domains_that_include_the_range(bins, thinning):
    def histograms(blocks, overlap):
        low, high = (
            np.clip((standardized(blocks) + 2 + shift) * bins // 4, 0, bins - 1)[..., None]
            for shift in (-overlap, overlap)
        )
        return ((low <= np.arange(bins)) & (np.arange(bins) <= high)).sum(axis=1)

    pool, overlap = pyfic.Pool(step=3), 0.271
    code = pyfic.fit(SMALL, pyfic.Uniform(8), pool, search=pyfic.Histogram(bins, overlap, thinning))
    ranges, domains = ranges_of(SMALL, 8), domains_of(SMALL, 8, pool)
    wide = histograms(domains, overlap)
    checked = 0
    for found, pixels, counts in zip(code.maps, ranges, histograms(ranges, 0), strict=True):
        included = (counts <= wide).all(axis=1) | (counts[::-1] <= wide).all(axis=1)
        if not thinning and not included.any():
            included[domains.std(axis=1).argmin()] = True
        if not thinning or included.mean() >= 1 / 16:
            errors, _ = quantized_errors(pixels, domains[included], code.quantizer)
            assert found["error"] == pytest.approx(errors.min())
            checked += not included.all()
    assert checked > len(ranges) / 2


def test_histogram_without_thinning_falls_back_on_the_flattest_domain():
    pool = pyfic.Pool(step=8)
    bare, thinned = (
        pyfic.fit(SMALL, pyfic.Uniform(8), pool, search=pyfic.Histogram(16, 0, thinning)).maps
        for thinning in (False, True)
    )
    keys, blocks = codebook(SMALL, (8, 8), pool)
    flattest = keys[blocks.reshape(-1, 64).std(axis=1).argmin()]
    assert set(bare[["isometry", "domain_y", "domain_x"]].tolist()) == {tuple(flattest)}
    assert (thinned["error"] < bare["error"]).mean() > 0.5


def test_mae_takes_the_least_absolute_error_where_scales_are_free():
    image = np.random.default_rng(1).integers(0, 256, (40, 40), np.uint8)
    pool = pyfic.Pool(step=3, isometries=8)
    code = pyfic.fit(image, pyfic.Uniform(5), pool, pyfic.ScaleOffset(16, 8, 4), "mae")
    keys, blocks = codebook(image, (5, 5), pool)
    domains = standardized(blocks.reshape(-1, 25))
    for found, pixels in zip(code.maps, standardized(ranges_of(image, 5)), strict=True):
        errors = np.minimum(abs(pixels - domains).mean(axis=1), abs(pixels + domains).mean(axis=1))
        chosen = (keys == found[["isometry", "domain_y", "domain_x"]].tolist()).all(axis=1)
        assert errors[chosen] <= errors.min() + 0.01  # The core rounds samples to bytes.
    assert code.counters["candidates_scored"] == len(code.maps)


@pytest.mark.parametrize("least_squares", [True, False])
def test_mae_by_the_papers_own_rules(least_squares):
    pool, quantizer = pyfic.Pool(step=5, isometries=8), pyfic.ScaleOffset(7, 7)
    code = pyfic.fit(SMALL, pyfic.Uniform(8), pool, quantizer, pyfic.Mae(False, least_squares))
    keys, blocks = codebook(SMALL, (8, 8), pool)
    blocks, ranges = blocks.reshape(-1, 64), ranges_of(SMALL, 8)
    step, held = quantizer.max_scale / 64, 0
    # The core rounds normalized samples to 32nds.
    domains, rounded = ((32 * standardized(b) + 0.5) // 1 for b in (blocks, ranges))
    for found, pixels, own in zip(code.maps, ranges, rounded.clip(-127, 127), strict=True):
        errors = abs(own - np.multiply.outer([1, -1], domains.clip(-127, 127))).sum(axis=2)
        (chosen,) = np.flatnonzero(
            (keys == found[["isometry", "domain_y", "domain_x"]].tolist()).all(axis=1)
        )
        assert errors[:, chosen].min() <= errors.min() + 1
        domain = blocks[chosen]
        scale = (-1) ** errors[:, chosen].argmin() * pixels.std() / domain.std()
        if least_squares:
            scale = np.polyfit(domain, pixels, 1)[0]
        held += abs(scale) > 1
        assert found["scale"] == pytest.approx(np.clip(round(scale / step), -64, 63) * step)
        collage = found["scale"] * domain + found["offset"]
        assert abs(collage.mean() - pixels.mean()) <= 255 / 127
        assert found["error"] == pytest.approx(((collage - pixels) ** 2).sum())
    assert held > 0  # Here the scale test would have chosen otherwise.


def test_mae_memory_does_not_grow_with_the_pool():
    small, large = (
        pyfic.fit(PHOTO, pool=pool, search="mae").counters
        for pool in (pyfic.Pool(step=16), pyfic.Pool(step=1, isometries=8))
    )
    assert large["coarse_comparisons"] == 2048 * small["coarse_comparisons"]
    assert large["index_bytes"] == small["index_bytes"]


def classes_of(blocks, search):
    """Return each square's class, and the order of its quadrants' variances, as rows."""
    half = blocks.shape[-1] // 2
    quadrants = blocks.reshape(-1, 2, half, 2, half).swapaxes(2, 3).reshape(-1, 4, half * half)
    means = quadrants.mean(axis=2)
    by_means = {
        "fisher": np.argsort(-means, kind="stable"),
        "hurtgen": means > means.mean(axis=1, keepdims=True),
    }
    return np.hstack([by_means[search], np.argsort(-quadrants.var(axis=2), kind="stable")])


@pytest.mark.parametrize("search", ["fisher", "hurtgen"])
def test_a_classifying_search_takes_the_best_domain_of_the_ranges_class(search):
    image = np.random.default_rng(2).integers(0, 256, (96, 96), np.uint8)
    pool = pyfic.Pool(step=1)
    code = pyfic.fit(image, pyfic.Uniform(4), pool, PAPER, search)
    domains, ranges = domains_of(image, 4, pool), ranges_of(image, 4)
    domain_classes = classes_of(domains.reshape(-1, 4, 4), search)
    range_classes = classes_of(ranges.reshape(-1, 4, 4), search)
    checked = 0
    for found, pixels, own in zip(code.maps, ranges, range_classes, strict=True):
        members = (domain_classes == own).all(axis=1)
        if members.any():
            errors, _ = quantized_errors(pixels, domains[members], PAPER)
            assert found["error"] == pytest.approx(errors.min())
            checked += 1
    assert checked > 0.9 * len(ranges)


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_angular_does_not_hold_every_ranges_angle_to_every_centre():
    # Those 8,100 times 8,000 angles would take 260 MB.
    program = """
import re, numpy as np, pyfic
def kilobytes(field):
    return int(re.search(field + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
image = np.random.default_rng(0).integers(0, 256, (360, 360), np.uint8)
before = kilobytes("VmRSS")
pyfic.fit(image, pyfic.Uniform(4), pyfic.Pool(4), search=pyfic.Angular(clusters=8000), threads=1)
print(kilobytes("VmHWM") - before)
"""
    assert int(subprocess.check_output([sys.executable, "-c", program])) < 80_000
