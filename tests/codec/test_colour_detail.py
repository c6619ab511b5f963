"""Detail that lies in the colour and not in the luma, which coding for the eye must keep."""

import numpy as np
import pytest
from scipy.ndimage import uniform_filter
from skimage import data as photographs

import pyfic
from codec_pictures import clouds

SCENE = photographs.camera()[80:336, 150:406]
WHITE = (1, 1, 1)
LIGHTS = {"red": (1, 0.05, 0.1), "blue": (0.1, 0.05, 1), "magenta": (1, 0.05, 0.9)}
# Matplotlib's usual colours.
LEGEND = np.frombuffer(
    bytes.fromhex("1f77b4 ff7f0e 2ca02c d62728 9467bd 8c564b e377c2 7f7f7f bcbd22 17becf"), np.uint8
).reshape(-1, 3)
PALE, DARK = 215, 20


def lit(light, area=np.s_[:]):
    pixels = np.dstack([SCENE] * 3)
    pixels[area] = np.rint(pixels[area] * light)
    return pixels


def detail_error(light, area=np.s_[:], **options):
    """Return the mean squared error of the fine detail in the light's strongest channel."""
    pixels = lit(light, area)
    decoded = pyfic.decode(pyfic.encode(pixels, **options))
    error = (decoded.astype(float) - pixels)[area][..., np.argmax(light)]
    return np.mean((error - uniform_filter(error, 5)) ** 2)


def colour_error(shape, ground, pitch=13, **options):
    """Return how far the colour of a marker on a mottled ground moves on average, in levels."""
    random = np.random.default_rng(0)
    # The noise keeps the picture from being stored exactly.
    pixels = ground + 30 * clouds(208, 208, 3) + random.normal(0, 1, (208, 208, 3))
    pixels = np.rint(pixels).astype(np.uint8)
    starts = range(3, 196, pitch)
    markers = [np.s_[y : y + shape[0], x : x + shape[1]] for y in starts for x in starts]
    for marker in markers:
        pixels[marker] = random.choice(LEGEND)
    error = pyfic.decode(pyfic.encode(pixels, **options)).astype(float) - pixels
    return np.linalg.norm([error[marker].mean((0, 1)) for marker in markers], axis=1).mean()


@pytest.mark.parametrize(
    ("options", "most"),
    [({}, 2.4), ({"quality": 40}, 2.2), ({"quality": 90}, 3.1), ({"effort": 1}, 2.6)],
    ids=str,
)
@pytest.mark.parametrize("colour", LIGHTS)
def test_detail_under_a_coloured_light_is_near_that_under_white(colour, options, most):
    assert detail_error(LIGHTS[colour], **options) < most * detail_error(WHITE, **options)


@pytest.mark.parametrize("colour", LIGHTS)
def test_a_small_part_under_a_coloured_light_keeps_its_detail(colour):
    area = np.s_[40:120, 70:150]
    assert detail_error(LIGHTS[colour], area) < 2.5 * detail_error(WHITE, area)


@pytest.mark.parametrize("ground", [PALE, DARK])
@pytest.mark.parametrize(
    ("shape", "most"),
    [((1, 1), 24), ((2, 2), 12.5), ((3, 3), 8), ((4, 4), 6.5), ((1, 9), 8), ((9, 1), 8)],
    ids=str,
)
def test_markers_and_thin_lines_keep_their_colours(shape, most, ground):
    assert colour_error(shape, ground) < most


@pytest.mark.parametrize("ground", [PALE, DARK])
@pytest.mark.parametrize(
    ("options", "most"), [({"pitch": 61}, 14), ({"quality": 40}, 21), ({"effort": 1}, 12)], ids=str
)
def test_markers_keep_their_colours_far_apart_and_at_other_settings(options, most, ground):
    assert colour_error((2, 2), ground, **options) < most


def test_one_marker_does_not_make_the_whole_picture_dear():
    pixels = photographs.astronaut()[:256, 100:356] // 2 + 64
    plain = len(pyfic.encode(pixels))
    pixels[20:23, 230:233] = (255, 0, 255)
    assert len(pyfic.encode(pixels)) < 1.1 * plain


@pytest.mark.parametrize("colour", LIGHTS)
def test_a_bpp_is_met_under_a_coloured_light(colour):
    data = pyfic.encode(lit(LIGHTS[colour], np.s_[:100]), bpp=0.5)
    assert 0.49 <= len(data) * 8 / SCENE.size <= 0.5


def test_bytes_under_a_coloured_light_do_not_depend_on_threads():
    pixels = lit(LIGHTS["red"], np.s_[40:120, 70:150])
    assert len({pyfic.encode(pixels, threads=threads) for threads in (1, 2, 5)}) == 1
