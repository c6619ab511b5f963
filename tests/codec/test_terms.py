"""Leaves with cosine terms: what they keep, and what else must cope with them."""

import numpy as np
import pytest

import pyfic
from codec_pictures import clouds, photo
from pyfic import _core
from samples import psnr

Y, X = np.mgrid[:128, :160]


def size_without(tool, pixels, floor):
    return len(_core.encode(np.atleast_3d(pixels), "psnr", floor, 5, 1, None, without=tool))


@pytest.mark.parametrize(("down", "across"), [(0.9, 0.7), (0.2, -1.3), (0.5, 0.5)])
def test_a_slanted_pattern_takes_far_fewer_bytes_than_by_cuts(down, across):
    waves = 40 * np.sin(down * Y + across * X) + 60 * clouds(128, 160)[..., 0]
    pixels = np.rint(90 + waves).astype(np.uint8)
    assert size_without("", pixels, 36) < 0.6 * size_without("terms", pixels, 36)


@pytest.mark.parametrize("effort", [1, 5, 9])
def test_faint_slanted_texture_keeps_its_strength_at_the_default_quality(effort):
    strands = np.sin(0.8 * Y + 0.6 * X + 3 * clouds(128, 160)[..., 0])
    pixels = np.rint(100 + 5 * strands).astype(np.uint8)
    decoded = pyfic.decode(pyfic.encode(pixels, effort=effort)) - 100.0
    assert (decoded * strands).mean() > 0.85 * (5 * strands**2).mean()


def test_terms_lie_over_a_copy_of_the_luma():
    grain = np.random.default_rng(0).normal(0, 20, Y.shape)
    tint = 15 * np.sin(0.3 * Y + 0.2 * X)
    pixels = np.rint(128 + np.dstack([1.4 * grain + tint, grain, 0.6 * grain - tint]))
    pixels = pixels.clip(0, 255).astype(np.uint8)
    assert size_without("", pixels, 36) < 0.95 * size_without("terms over luma", pixels, 36)


def test_a_code_read_from_a_file_shows_what_the_terms_drew():
    data = pyfic.encode(photo(96, 128), quality=50, tune="psnr")
    code = pyfic.FractalCode.from_bytes(data)
    assert psnr(pyfic.decode(data), code.decode()) > 33
    assert len(code.maps) < 96 * 128 * 0.6


def test_only_what_version_3_changed_is_marked_so():
    pixels = photo(32, 32)
    assert pyfic.encode(pixels)[4] == 3
    assert pyfic.encode(pixels, search="exact")[4] == 2
