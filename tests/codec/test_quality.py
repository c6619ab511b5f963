"""What the encoder promises of its files."""

import io
import os
import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image
from skimage import data as photographs

import pyfic
from codec_pictures import clouds, lettering, photo, rings
from pyfic import _core
from samples import psnr

RANDOM = np.random.default_rng(0)
Y, X = np.mgrid[:128, :192]
HARD = {
    "noise": RANDOM.integers(0, 256, (64, 96, 3)),
    "two levels": RANDOM.integers(0, 2, (64, 96, 3)) * 255,
    "faint noise": np.rint(RANDOM.normal(128, 0.8, (64, 96, 3))),
    "text": lettering(),
    "ramps": np.dstack([X, 2 * Y, (3 * X + Y) % 256]),
    "checks": (X + Y) % 2 * 255,
    "rings": np.rint(127.5 + 127.5 * np.cos((X**2 + Y**2) / 150)),
    "hidden colours": photo(64, 96, 4),
}


@pytest.fixture(scope="module")
def astronaut():
    return photographs.astronaut()[:256, 100:356]


@pytest.mark.parametrize("effort", [1, 5, 7])
@pytest.mark.parametrize("name", HARD)
def test_quality_100_gives_48_db_on_anything(name, effort):
    pixels = HARD[name].astype(np.uint8)
    assert psnr(pixels, pyfic.decode(pyfic.encode(pixels, quality=100, effort=effort))) >= 48


@settings(max_examples=300, deadline=None)
@given(arrays(np.uint8, st.tuples(st.integers(1, 9), st.integers(1, 9), st.integers(1, 4))))
def test_quality_100_gives_48_db_on_tiny_pictures(pixels):
    assert psnr(pixels, np.atleast_3d(pyfic.decode(pyfic.encode(pixels, quality=100)))) >= 48


def test_size_and_psnr_rise_with_quality(astronaut):
    files = [pyfic.encode(astronaut, quality=quality) for quality in range(0, 101, 5)]
    for worse, better in pairwise(files):
        assert len(worse) < len(better)
        assert psnr(astronaut, pyfic.decode(worse)) < psnr(astronaut, pyfic.decode(better))


def test_the_default_is_near_jpeg_75_in_fewer_bytes(astronaut):
    jpeg = io.BytesIO()
    Image.fromarray(astronaut).save(jpeg, "JPEG", quality=75)
    data = pyfic.encode(astronaut)
    assert len(data) < 0.7 * jpeg.tell()
    assert abs(psnr(astronaut, pyfic.decode(data)) - psnr(astronaut, Image.open(jpeg))) < 1.5


@pytest.mark.parametrize("effort", [1, 5, 6])
@pytest.mark.parametrize("bpp", [0.05, 0.5, 4])
def test_bpp_is_a_ceiling_met_within_two_percent(astronaut, bpp, effort):
    size = len(pyfic.encode(astronaut, bpp=bpp, effort=effort))
    assert 0.98 * bpp <= size * 8 / 256**2 <= bpp


@pytest.mark.parametrize("floor", [20, 35, 55])
def test_psnr_is_a_close_floor(astronaut, floor):
    assert floor <= psnr(astronaut, pyfic.decode(pyfic.encode(astronaut, psnr=floor))) < floor + 0.3


def test_an_unreachable_psnr_names_one_that_works():
    samples = RANDOM.integers(0, 65536, (16, 16, 1)).astype(np.uint16)
    with pytest.raises(_core.UnreachableTarget) as caught:
        _core.encode(samples, "psnr", 120, 5, 1, None)
    (nearest,) = caught.value.args
    decoded = pyfic.decode(pyfic.encode(samples, psnr=nearest))
    assert nearest <= psnr(samples[..., 0], decoded, float(np.ptp(samples))) < nearest + 0.2


def test_more_effort_gives_a_better_picture(astronaut):
    grey = astronaut[..., 1]
    files = [pyfic.encode(grey, bpp=0.5, tune="psnr", effort=effort) for effort in (1, 2, 3, 6, 9)]
    assert np.diff([psnr(grey, pyfic.decode(data)) for data in files]).min() > 0.1


@pytest.mark.parametrize("effort", range(1, 10))
def test_maps_save_bytes_on_sharp_edges_at_every_effort(effort):
    with_maps, without_maps = (
        len(_core.encode(np.atleast_3d(rings()), "psnr", 30, effort, 1, None, without=tool))
        for tool in ("", "domains")
    )
    assert with_maps < (0.95 if effort == 1 else 0.75) * without_maps


def test_no_effort_loses_to_a_lower_one_where_edges_nearly_repeat():
    y, x = np.mgrid[:192, :192]
    beams = np.tanh(3 * np.sin((x + 0.03 * y) / 7 + (x / 90) ** 2))
    pixels = np.rint(110 + 60 * beams + 10 * clouds(192, 192)[..., 0]).astype(np.uint8)
    files = [pyfic.encode(pixels, bpp=0.25, tune="psnr", effort=effort) for effort in range(1, 10)]
    psnrs = [psnr(pixels, pyfic.decode(data)) for data in files]
    assert (np.maximum.accumulate(psnrs) - psnrs).max() <= 0.1


def test_high_efforts_use_nearly_all_of_a_bpp(astronaut):
    assert 0.995 <= len(pyfic.encode(astronaut[..., 1], bpp=1, effort=7)) * 8 / 256**2 <= 1


def test_the_fixed_overhead_is_under_40_bytes():
    for colour in ([255, 255, 255], [0, 0, 0], [200, 30, 90]):
        pixels = np.full((5, 5, 3), colour, np.uint8)
        data = pyfic.encode(pixels)
        assert len(data) < 40
        np.testing.assert_array_equal(pyfic.decode(data), pixels)


@pytest.mark.parametrize("options", [{"effort": 1}, {"bpp": 0.7}, {"effort": 7, "quality": 30}])
def test_bytes_do_not_depend_on_threads(options):
    pixels = photo(130, 1100, 3)
    assert len({pyfic.encode(pixels, threads=threads, **options) for threads in (1, 2, 5)}) == 1


def test_bytes_and_pixels_do_not_depend_on_the_instruction_set():
    program = (
        "import sys, zlib, numpy, pyfic;"
        "pixels = numpy.frombuffer(sys.stdin.buffer.read(), 'u1').reshape(70, 90, 3);"
        "files = [pyfic.encode(pixels, effort=effort) for effort in (1, 5, 9)];"
        "print(files, [zlib.crc32(pyfic.decode(f, scale=s)) for f in files for s in (1, 2.5, 0.2)])"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", program],
            input=photo(70, 90, 3).tobytes(),
            env={**os.environ, "PYFIC_ISA": name},
        )
        for name in _core.supported_instruction_sets()
    }
    assert len(outputs) == 1
