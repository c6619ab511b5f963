"""Scaling weighs colours by alpha."""

import io

import numpy as np
import pytest
from PIL import Image

import pyfic

INSIDE = np.hypot(*(np.indices((96, 96)) - 45)) < 30
LAYOUTS = pytest.mark.parametrize(
    ("channels", "dtype"), [(2, np.uint8), (4, np.uint8), (2, np.uint16), (4, np.uint16)]
)


def disc(channels, dtype, grain=0):
    """Return a white disc on a faint black shadow, which on white is 235."""
    image = np.zeros((96, 96, channels))
    image[..., -1] = 20
    image[INSIDE] = 255
    image[INSIDE, :-1] -= grain * np.random.default_rng(0).random((INSIDE.sum(), 1))
    return (image * (np.iinfo(dtype).max / 255)).round().astype(dtype)


def darkest_on_white(image):
    shares = image / np.iinfo(image.dtype).max
    return 255 * (1 - (1 - shares[..., :-1]) * shares[..., -1:]).min()


@LAYOUTS
@pytest.mark.parametrize("grain", [0, 8])
def test_no_scale_gives_a_rim(channels, dtype, grain):
    data = pyfic.encode(disc(channels, dtype, grain), quality=90)
    for scale in (1 / 8, 0.3, 0.5, 0.9, 1.5, 2, 4):
        assert darkest_on_white(pyfic.decode(data, scale=scale)) > 225, scale


@pytest.mark.parametrize("channels", [2, 4])
def test_nor_does_the_papers_coder(channels):
    data = pyfic.encode(disc(channels, np.uint8), partition=pyfic.Quadtree(1, 8), quality=100)
    for scale in (0.25, 0.7, 2):
        darkest = darkest_on_white(pyfic.decode(data, scale=scale))
        assert darkest > min(darkest_on_white(pyfic.decode(data)), 235) - 10, scale


@LAYOUTS
@pytest.mark.parametrize("factor", [1.5, 2, 4])
def test_nor_does_enlarging(channels, dtype, factor):
    assert darkest_on_white(pyfic.enlarge(disc(channels, dtype)[:48, :48], factor)) > 225


def test_nor_does_a_draft():
    with Image.open(io.BytesIO(pyfic.encode(disc(4, np.uint8)))) as image:
        image.draft(None, (24, 24))
        assert image.size == (24, 24)
        assert darkest_on_white(np.asarray(image)) > 225


def test_shrinking_is_the_weighted_mean_in_every_tile_and_region():
    image = np.random.default_rng(0).integers(1, 256, (16, 1100, 4), np.uint8)
    data = pyfic.encode(image, effort=1, quality=95)
    blocks = pyfic.decode(data).reshape(8, 2, 550, 2, 4).astype(float)
    expected = (blocks * blocks[..., 3:]).sum((1, 3)) / blocks[..., 3:].sum((1, 3))
    small = pyfic.decode(data, scale=0.5)
    assert np.percentile(np.abs(small - expected)[..., :3], 98) < 1.5
    assert (pyfic.decode(data, scale=0.5, region=(2, 200, 5, 200)) == small[2:7, 200:400]).all()
