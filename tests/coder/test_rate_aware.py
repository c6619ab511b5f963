"""The fractal coder chooses its maps by error and bits, among near domains and the search's."""

import itertools
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw
from skimage import data as photographs

import pyfic
from pyfic import FractalCode, Pool, Quadtree, ScaleMean, ScaleOffset
from samples import picture, psnr

CAMERA = photographs.camera()[60:316, 130:386]
NOISE = np.random.default_rng(0).integers(0, 256, (70, 90), np.uint8)
Y, X = np.indices((96, 128))
AWKWARD = {
    "flat": np.full((50, 70), 77, np.uint8),
    "one dot": np.pad([[255]], 40).astype(np.uint8),
    "noise": NOISE,
    "black and white noise": NOISE // 128 * 255,
    "chessboard": ((Y // 3 + X // 3) % 2 * 255).astype(np.uint8),
    "stripes": (X % 2 * 255).astype(np.uint8),
    "ramp": (X * 2).astype(np.uint8),
    "rings": (127 + 127 * np.sin(np.hypot(Y - 40, X - 60) ** 2 / 90)).astype(np.uint8),
    "row": NOISE[:1],
    "column": NOISE[:, :1],
    "tiny": NOISE[:3, :2],
    "odd": CAMERA[:67, :131],
}


def quality_at(bpp, image=CAMERA, **options):
    data = pyfic.encode(image, bpp=bpp, **options)
    assert pyfic.info(data).bpp <= bpp
    return psnr(image, pyfic.decode(data))


def offsets_from_centre(maps):
    """Return how far each map's domain lies from the one that is centred on its range."""
    down = maps["domain_y"] + maps["height"] // 2 - maps["y"]
    across = maps["domain_x"] + maps["width"] // 2 - maps["x"]
    return np.maximum(abs(down), abs(across))[maps["scale"] != 0]


def test_it_beats_maps_of_least_error_at_their_own_size():
    choices = {"partition": Quadtree(2, 32, 8), "quantizer": ScaleMean(2, 6), "search": "ann"}
    plain = pyfic.encode(CAMERA, pool=Pool(2, False), **choices)
    assert quality_at(pyfic.info(plain).bpp, search="ann") > psnr(CAMERA, pyfic.decode(plain)) + 1.2


def test_far_domains_pay():
    maps = FractalCode.from_bytes(pyfic.encode(CAMERA, search="ann", bpp=0.8)).maps
    # No window reaches this far, so these are the search's.
    assert np.mean(offsets_from_centre(maps) > 34) > 0.1
    whole = photographs.camera()
    near_only = quality_at(0.5, whole, pool=Pool(2, False, radius=16))
    assert quality_at(0.5, whole, search="ann") > near_only + 0.3


def test_different_searches_give_different_files():
    searches = ["exact", "ann", pyfic.Ann(1000), "saupe", "histogram", "mae", "fisher", "hurtgen"]
    files = {pyfic.encode(CAMERA[:96, :96], search=search) for search in searches}
    assert len(files) == len(searches)


def test_exact_searches_with_one_pool_give_one_file():
    searches = "exact", "direct", "fft", "angular"
    assert len({pyfic.encode(CAMERA[:64, :96], search=s, pool=Pool(2)) for s in searches}) == 1


@pytest.mark.parametrize("effort", [1, 5])
@pytest.mark.parametrize("partition", [None, Quadtree(2, 2), Quadtree(64, 64)])
def test_the_search_runs_at_any_effort_and_size(effort, partition):
    options = {"effort": effort, "partition": partition, "quality": 100 if partition else 75}
    files = {pyfic.encode(CAMERA, search=search, **options) for search in ("ann", "fisher")}
    assert len(files) == 2


def test_more_effort_gives_a_better_picture():
    found = [quality_at(0.5, search="ann", effort=effort) for effort in range(1, 10)]
    assert all(low < high for low, high in itertools.pairwise(found))
    assert found[-1] > found[0] + 1


def test_more_rounds_help_a_drawing_too():
    # Thousands of ranges copy the same few stretches of line.
    canvas = Image.new("L", (768, 768), 255)
    for inset in range(20, 360, 47):
        box = inset, inset + 6, 767 - inset, 750 - inset
        ImageDraw.Draw(canvas).rounded_rectangle(box, 25, outline=0, width=9)
    drawing = np.asarray(canvas.reduce(2))
    low, high = (pyfic.encode(drawing, search="ann", quality=20, effort=n) for n in (3, 7))
    assert len(high) < len(low)
    assert psnr(drawing, pyfic.decode(high)) > psnr(drawing, pyfic.decode(low)) + 1


@pytest.mark.parametrize("effort", [1, 5, 9])
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_pictures_converge(name, effort):
    image = AWKWARD[name]
    data = pyfic.encode(image, search="ann", quality=90, effort=effort)
    assert pyfic.decode(data).shape == image.shape
    code = FractalCode.from_bytes(data)
    starts = np.zeros_like(image), np.random.default_rng(1).integers(0, 256, image.shape)
    ends = [code.decode(iterations=200, start=start).astype(int) for start in starts]
    assert max(abs(end - code.decode()).max() for end in ends) <= 1
    assert np.mean((pyfic.decode(data) - image.astype(float)) ** 2) <= image.var() + 1


@settings(max_examples=40, deadline=None)
@given(
    shape=st.tuples(st.integers(1, 70), st.integers(1, 70)),
    pool=st.builds(
        Pool,
        step=st.integers(1, 5),
        wrap=st.booleans(),
        isometries=st.sampled_from([1, 8]),
        radius=st.none() | st.integers(0, 20),
    ),
    quantizer=st.sampled_from([ScaleMean(2, 6), ScaleMean(4, 8, True), ScaleOffset(), None]),
    partition=st.sampled_from([Quadtree(4, 16), Quadtree(3, 12), Quadtree(1, 4), Quadtree(8, 128)]),
    effort=st.sampled_from([1, 5, 7]),
)
def test_named_choices_are_honoured(shape, pool, quantizer, partition, effort):
    image = CAMERA[: shape[0], : shape[1]]
    assume(np.ptp(image) > 0)  # A flat picture is one map, whatever is asked for.
    choices = {"pool": pool, "quantizer": quantizer, "partition": partition, "effort": effort}
    code = FractalCode.from_bytes(pyfic.encode(image, search="ann", quality=80, **choices))
    assert code.pool == pool
    assert code.quantizer == (quantizer or code.quantizer)
    maps = code.maps
    assert max(maps["height"].max(), maps["width"].max()) <= partition.max_size
    assert not (maps["y"] % partition.min_size).any()
    assert not (maps["x"] % partition.min_size).any()
    mapped = maps[maps["scale"] != 0]
    assert not (mapped["domain_y"] % pool.step).any()
    assert not (mapped["domain_x"] % pool.step).any()
    assert (mapped["isometry"] < pool.isometries).all()
    if not pool.wrap:
        turned = mapped["isometry"] >= 4
        height = np.where(turned, mapped["width"], mapped["height"])
        width = np.where(turned, mapped["height"], mapped["width"])
        assert (mapped["domain_y"] + 2 * height <= shape[0]).all()
        assert (mapped["domain_x"] + 2 * width <= shape[1]).all()
    if quantizer:
        span = 2 * quantizer.max_scale if isinstance(quantizer, ScaleOffset) else 1
        steps = mapped["scale"] * 2**quantizer.scale_bits / span
        assert steps == pytest.approx(steps.round())


def test_a_radius_is_kept():
    maps = FractalCode.from_bytes(pyfic.encode(CAMERA, pool=Pool(2, False, radius=6))).maps
    inner = (np.minimum(maps["y"], maps["x"]) >= 64) & (np.maximum(maps["y"], maps["x"]) < 192)
    assert offsets_from_centre(maps[inner]).max() == 6


@pytest.mark.parametrize("target", [{}, {"bpp": 0.6}, {"psnr": 30}])
def test_threads_do_not_change_the_bytes(target):
    image = picture(150, 210, 3)
    files = {pyfic.encode(image, search="ann", effort=7, threads=n, **target) for n in (1, 2, 5)}
    assert len(files) == 1


def test_instruction_sets_do_not_change_the_bytes():
    script = """
import sys, numpy as np, pyfic
image = np.frombuffer(sys.stdin.buffer.read(), np.uint8).reshape(90, 130, 3)
for effort in (1, 5, 9):
    sys.stdout.buffer.write(pyfic.encode(image, search="ann", bpp=1.5, effort=effort))
"""
    outputs = {
        subprocess.run(
            [sys.executable, "-c", script],
            input=photographs.astronaut()[100:190, 150:280].tobytes(),
            env={**os.environ, "PYFIC_ISA": isa},
            stdout=subprocess.PIPE,
            check=True,
        ).stdout
        for isa in pyfic._core.supported_instruction_sets()
    }
    assert [len(output) > 6000 for output in outputs] == [True]


def test_progress_rises_and_can_cancel():
    image = np.tile(photographs.astronaut(), (1, 2, 1))
    seen = []
    pyfic.encode(image, search="ann", bpp=0.5, progress=seen.append)
    assert seen == sorted(seen)
    assert seen[-1] == 1

    def cancel(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        pyfic.encode(image, search="ann", progress=cancel)
