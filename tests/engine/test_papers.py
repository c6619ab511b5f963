"""What every indexed search must do, whatever its method."""

import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from skimage import data

import pyfic
from full_search import assert_optimal, codebook, quantized_errors

NAMES = ["ann", "saupe", "angular", "pyramid", "histogram", "mae"]
# Settings under which a search may rule out nothing that could win.
EXHAUSTIVE = [
    "pyramid",
    "angular",
    pyfic.Angular(clusters=1),
    pyfic.Angular(clusters=10**6),
    pyfic.Ann(epsilon=0, feature_size=10**4),
    pyfic.Histogram(overlap=100),
]
QUANTIZERS = [
    pyfic.ScaleOffset(),
    pyfic.ScaleOffset(1, 1, 4),
    pyfic.ScaleOffset(3, 12, 0.001),
    pyfic.ScaleMean(),
    pyfic.ScaleMean(3, 8, signed=True),
    pyfic.ScaleMean(6, 1),
]
PHOTO = data.camera()


def picture(kind, height, width, seed=0):
    rng = np.random.default_rng(seed)
    ys, xs = np.mgrid[:height, :width]
    return {
        "photo": PHOTO[100 + seed : 100 + seed + height, 180 : 180 + width],
        "constant": np.full((height, width), 77),
        "ramp": (ys + 2 * xs) % 256,
        "checks": (ys // 3 + xs // 3) % 2 * 255,
        "two levels": rng.integers(0, 2, (height, width)) * 255,
        "bright noise": rng.integers(253, 256, (height, width)),
        "specks": (rng.random((height, width)) < 0.02) * 200,
    }[kind].astype(np.uint8)


pictures = st.builds(
    picture,
    st.sampled_from(
        ["photo", "constant", "ramp", "checks", "two levels", "bright noise", "specks"]
    ),
    st.integers(1, 44),
    st.integers(1, 44),
    st.integers(0, 200),
)
partitions = st.sampled_from(
    [pyfic.Uniform(side) for side in (1, 2, 3, 4, 5, 8, 9, 16, 21)]
    + [pyfic.Quadtree(2, 16, 6), pyfic.Quadtree(3, 12, 10)]
)
pools = st.builds(pyfic.Pool, st.integers(1, 5), st.booleans(), st.sampled_from([1, 8]))
quantizers = st.sampled_from(QUANTIZERS)


@settings(max_examples=120, deadline=None)
@given(pictures, partitions, pools, quantizers)
def test_exhaustive_settings_give_the_exact_maps(image, partition, pool, quantizer):
    if partition == pyfic.Uniform(1):
        image = image[:12, :12]
    expected = pyfic.fit(image, partition, pool, quantizer, "exact").maps
    for search in EXHAUSTIVE:
        found = pyfic.fit(image, partition, pool, quantizer, search).maps
        assert found.tobytes() == expected.tobytes(), search


@pytest.mark.parametrize("search", EXHAUSTIVE, ids=str)
@pytest.mark.parametrize(("side", "step"), [(50, 7), (300, 101)])
def test_sums_beyond_32_bits_stay_exact(search, side, step):
    image = 255 - picture("specks", side, 2 * side) // 200
    pool, quantizer = pyfic.Pool(step), pyfic.ScaleMean(signed=True)
    assert_optimal(image, pyfic.fit(image, pyfic.Uniform(side), pool, quantizer, search))


@settings(max_examples=50, deadline=None)
@given(
    pictures, partitions, pools, quantizers, st.sampled_from(["ann", "saupe", "histogram", "mae"])
)
def test_maps_lie_in_the_pool_and_have_the_errors_they_claim(
    image, partition, pool, quantizer, name
):
    code = pyfic.fit(image, partition, pool, quantizer, name)
    assert pyfic.FractalCode.from_bytes(code.to_bytes()) == code
    books = {}
    for found in code.maps[:: 1 + len(code.maps) // 40]:
        y, x, height, width = found[["y", "x", "height", "width"]].tolist()
        if (height, width) not in books:
            books[height, width] = codebook(image, (height, width), pool)
        keys, blocks = books[height, width]
        if len(keys) == 0:
            assert found["scale"] == 0
            continue
        chosen = (keys == found[["isometry", "domain_y", "domain_x"]].tolist()).all(axis=1)
        pixels = image[y : y + height, x : x + width].ravel().astype(float)
        least, greatest = quantized_errors(pixels, blocks[chosen].reshape(1, -1), quantizer)
        assert least[0] - 1e-6 <= found["error"] <= greatest[0] + 1e-6


@pytest.mark.parametrize("quantizer", [pyfic.ScaleOffset(), pyfic.ScaleMean()], ids=str)
@pytest.mark.parametrize(
    ("name", "loss"), [("ann", 0.1), ("mae", 0.3), ("saupe", 0.9), ("histogram", 0.9)]
)
def test_approximate_searches_lose_little_on_a_photograph(name, loss, quantizer):
    image, pool = PHOTO[64:320, 128:384], pyfic.Pool(step=8, isometries=8)
    errors = [
        np.square(
            pyfic.fit(image, pyfic.Uniform(8), pool, quantizer, search).decode() - 1.0 * image
        )
        for search in (name, "exact")
    ]
    assert 10 * np.log10(errors[0].sum() / errors[1].sum()) <= loss


@pytest.mark.parametrize("name", NAMES)
def test_threads_change_neither_maps_nor_counters(name):
    image = picture("photo", 70, 90)
    one, three = (pyfic.fit(image, pyfic.Quadtree(), search=name, threads=n) for n in (1, 3))
    assert one.maps.tobytes() == three.maps.tobytes()
    assert one.counters == three.counters
    assert one.counters["candidates_scored"] >= len(one.maps)
    assert one.counters["index_bytes"] > 0
    assert (one.counters["nodes_visited"] > 0) == (name != "mae")


def test_every_instruction_set_finds_the_same_maps():
    script = f"""
import hashlib, sys, numpy as np, pyfic
image = np.frombuffer(sys.stdin.buffer.read(), np.uint8).reshape(53, 70)
for name in {NAMES}:
    code = pyfic.fit(image, pyfic.Quadtree(), pyfic.Pool(3, isometries=8), search=name)
    print(hashlib.sha256(code.maps.tobytes()).hexdigest())
"""
    outputs = {
        subprocess.run(
            [sys.executable, "-c", script],
            input=picture("photo", 53, 70).tobytes(),
            env={**os.environ, "PYFIC_ISA": isa},
            stdout=subprocess.PIPE,
            check=True,
        ).stdout
        for isa in pyfic._core.supported_instruction_sets()
    }
    assert [len(output.split()) for output in outputs] == [len(NAMES)]


@pytest.mark.parametrize("name", NAMES)
def test_progress_rises_and_can_cancel(name):
    image = picture("photo", 96, 96)
    seen = []
    pyfic.fit(image, search=name, progress=seen.append)
    assert seen == sorted(seen)
    assert seen[-1] == 1

    def cancel(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pyfic.fit(image, search=name, progress=cancel)


@pytest.mark.parametrize("name", NAMES)
def test_irregular_regions_are_refused(name):
    with pytest.raises(ValueError, match=f"'{name}'.*irregular"):
        pyfic.fit(picture("photo", 16, 16), pyfic.Regions(np.tri(16, dtype=int)), search=name)


@pytest.mark.parametrize("options", [pyfic.Ann, pyfic.Saupe, pyfic.Angular, pyfic.Histogram])
def test_a_name_means_the_default_options(options):
    image = picture("photo", 64, 64)
    by_name, by_options = (
        pyfic.fit(image, pyfic.Quadtree(), search=search)
        for search in (options.name, pickle.loads(pickle.dumps(options())))
    )
    assert (by_name, by_name.counters) == (by_options, by_options.counters)


@pytest.mark.parametrize(
    ("options", "field", "value", "error"),
    [
        (pyfic.Ann, "epsilon", -1, ValueError),
        (pyfic.Ann, "epsilon", float("nan"), ValueError),
        (pyfic.Ann, "adaptive", "yes", TypeError),
        (pyfic.Ann, "feature_size", 1, ValueError),
        (pyfic.Saupe, "neighbors", 0, ValueError),
        (pyfic.Saupe, "epsilon", None, TypeError),
        (pyfic.Saupe, "feature_size", 17, ValueError),
        (pyfic.Angular, "clusters", 2.5, TypeError),
        (pyfic.Histogram, "bins", 17, ValueError),
        (pyfic.Histogram, "overlap", -0.1, ValueError),
    ],
)
def test_wrong_options_are_named(options, field, value, error):
    with pytest.raises(error, match=field):
        options(**{field: value})
