"""Masks and pictures of labels."""

import numpy as np
import pytest
from PIL import Image, ImageDraw
from scipy.spatial import KDTree

import pyfic
from codec_pictures import clouds


def cells(height, width, count):
    seeds = np.random.default_rng(0).random((count, 2)) * (height, width)
    return KDTree(seeds).query(np.moveaxis(np.indices((height, width)), 0, 2))[1]


def lines():
    image = Image.new("L", (200, 150))
    ImageDraw.Draw(image).line(np.random.default_rng(0).integers(0, 200, 40).tolist(), 1)
    return np.asarray(image)


RANDOM = np.random.default_rng(1)
CLASSES = (cells(150, 200, 40) % 5).astype(np.uint8)
PICTURES = {
    "classes": CLASSES,
    "mask": (clouds(150, 200)[..., 0] > 0.5).astype(np.uint8),
    "lines": lines(),
    "points": (RANDOM.random((150, 200)) < 0.001).astype(np.uint8),
    "speckled": np.where(RANDOM.random((150, 200)) < 0.02, 4 - CLASSES, CLASSES),
    "graded": (np.hypot(*np.indices((150, 200))) // 25).astype(np.uint8),
    "small": (cells(17, 23, 12) % 5).astype(np.uint8),
    "instances": cells(200, 200, 300).astype(np.uint16),
    "colours": RANDOM.integers(0, 6, (60, 3), np.uint8)[cells(150, 200, 60)],
    "deep with alpha": RANDOM.integers(1, 65536, (60, 4), np.uint16)[cells(150, 200, 60)],
    "tiles": cells(40, 2100, 200).astype(np.uint8),
}


@pytest.mark.parametrize("name", PICTURES)
@pytest.mark.parametrize("options", [{}, {"quality": 5, "effort": 1}, {"psnr": 30}, {"bpp": 4}])
def test_labels_are_exact(name, options):
    data = pyfic.encode(PICTURES[name], **options)
    np.testing.assert_array_equal(pyfic.decode(data), PICTURES[name])


def test_a_ceiling_comes_first_and_threads_change_nothing():
    labels = PICTURES["tiles"]
    exact = pyfic.encode(labels, threads=1)
    assert pyfic.encode(labels, threads=3) == exact
    bpp = 8 * (len(exact) + 0.5) / labels.size
    assert pyfic.encode(labels, bpp=bpp) == exact
    assert len(pyfic.encode(labels, bpp=bpp / 2)) <= len(exact) / 2 + 1


@pytest.mark.parametrize(
    "image",
    [
        np.hypot(*np.indices((150, 200))) * 0.6,
        RANDOM.poisson(0.05, (150, 200)),
        RANDOM.poisson(1, (150, 200)),
    ],
)
def test_shading_and_faint_noise_are_not_labels(image):
    assert 8 * len(pyfic.encode(image.astype(np.uint8))) / image.size < 0.1
