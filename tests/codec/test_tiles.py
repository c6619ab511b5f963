"""Pictures of several tiles, and decoding at other scales."""

import numpy as np
import pytest
from PIL import Image

import pyfic
from codec_pictures import photo
from pyfic import _core
from pyfic._format import container
from samples import psnr

BORDER = 576


@pytest.fixture(scope="module")
def large():
    return photo(1100, 1100)


@pytest.fixture(scope="module")
def data(large):
    return pyfic.encode(large, quality=15, effort=2)


@pytest.mark.parametrize("axis", [0, 1])
def test_a_seam_is_no_sharper_than_other_lines(data, axis):
    steps = np.abs(np.diff(pyfic.decode(data).astype(int), axis=axis)).mean(axis=1 - axis)
    assert steps[BORDER - 1] < 1.5 * np.median(steps)


@pytest.mark.parametrize("scale", [1, 0.7, 2, 0.1])
def test_a_region_by_a_seam_is_a_slice_of_the_whole(data, scale):
    whole, stream = pyfic.decode(data, scale=scale), container.unpack(data).payload
    seam = round(BORDER * scale)
    for y, x in [(seam - 9, seam - 6), (seam - 3, seam), (seam + 3, seam - 12), (0, seam + 4)]:
        part = _core.decode(stream, *whole.shape, (y, x, 6, 6), 1, None)
        np.testing.assert_array_equal(part[..., 0], whole[y : y + 6, x : x + 6])


def test_a_region_reads_only_its_tiles(data):
    stream = container.unpack(data).payload
    spoiled = np.append(stream, np.ones(9, np.uint8))
    with pytest.raises(pyfic.DecodeError):
        _core.decode(spoiled, 1100, 1100, (0, 0, 1100, 1100), 1, None)
    part = _core.decode(spoiled, 1100, 1100, (0, 0, 500, 1100), 1, None)
    np.testing.assert_array_equal(part[..., 0], pyfic.decode(data)[:500])


@pytest.mark.parametrize("scale", [1 / 8, 1 / 4, 0.5, 0.9, 1.5, 2, 3, 9])
def test_a_scaled_decode_shows_the_same_picture(scale):
    data = pyfic.encode(photo(160, 240, 3))
    plain, scaled = (Image.fromarray(pyfic.decode(data, scale=s)) for s in (1, scale))
    small, big = (scaled, plain) if scale < 1 else (plain, scaled)
    # Pillow's box filter is an average over the area only at whole ratios.
    method = Image.Resampling.BOX if big.width % small.width == 0 else Image.Resampling.LANCZOS
    assert psnr(small, big.resize(small.size, method)) > 32


def test_zooming_keeps_an_edge_sharper_than_lanczos():
    y, x = np.mgrid[:256, :256]
    truth = Image.fromarray(np.where(7 * x > 10 * y - 300, 220, 40).astype(np.uint8))
    data = pyfic.encode(truth.reduce(2), quality=60, effort=2, tune="psnr")  # No palette.
    resized = Image.fromarray(pyfic.decode(data)).resize(truth.size, Image.Resampling.LANCZOS)
    assert psnr(truth, pyfic.decode(data, scale=2)) > psnr(truth, resized) + 0.5
