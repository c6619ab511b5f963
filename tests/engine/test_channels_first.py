"""An array with its channels first is never searched sideways without a word."""

import numpy as np
import pytest
from PIL import Image

import pyfic
from plain_search import assert_nearest

PLANES = np.random.default_rng(0).integers(0, 256, (3, 12, 16), np.uint8)
PIXELS = np.moveaxis(PLANES, 0, -1)


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_a_search_that_can_run_warns_and_takes_the_array_as_it_is(channels):
    strip = np.resize(PLANES, (channels, 12, 16))
    with pytest.warns(UserWarning, match=r"channels first.*moveaxis\(image, 0, -1\)") as caught:
        results = pyfic.nearest(strip, 1, k=2)
    assert [warning.filename for warning in caught] == [__file__]
    assert_nearest(results, strip, (1, 1), None, k=2)


def test_the_warning_names_the_source_too():
    with pytest.warns(UserWarning, match="image has shape .* source has shape"):
        pyfic.nearest(PLANES, 2, PLANES[:, :8])


@pytest.mark.parametrize(
    ("image", "size", "source", "name"),
    [
        (PLANES, 4, None, "image"),
        (PLANES, 2, PIXELS, "image"),
        (PIXELS, 2, PLANES, "source"),
        (PLANES, 2, PLANES[..., :8], "source"),
    ],
)
def test_a_search_that_cannot_run_names_the_cause(image, size, source, name):
    with pytest.raises(ValueError, match=rf"channels first.*moveaxis\({name}, 0, -1\)"):
        pyfic.nearest(image, size, source)


def test_thin_pictures_and_many_bands_get_no_warning():
    bands = np.resize(PLANES, (5, 12, 16))
    for image, source in (
        (bands, None),
        (bands[:3], bands),
        (PIXELS[:3], None),
        (PLANES[0, :3], None),
    ):
        assert_nearest(pyfic.nearest(image, 2, source), image, (2, 2), source)


def test_match_template_takes_plain_arrays_as_volumes():
    scores = pyfic.match_template(PLANES, PLANES[:, 2:8, 5:11])
    assert np.unravel_index(scores.argmax(), scores.shape) == (0, 2, 5)


def test_match_template_warns_of_channels_first_beside_a_picture():
    with pytest.warns(UserWarning, match="image has shape .* channels first"):
        pyfic.match_template(PLANES, Image.fromarray(PIXELS[:3, :5]))
    expected = pytest.warns(UserWarning, match="template has shape .* channels first")
    with expected, pytest.raises(ValueError, match="larger than the image"):
        pyfic.match_template(Image.fromarray(PIXELS), PLANES[:, :6, :6])


@pytest.mark.parametrize("call", [pyfic.encode, pyfic.enlarge, pyfic.fit])
def test_calls_that_take_at_most_four_channels_refuse_it(call):
    with pytest.raises(ValueError, match="channels first"):
        call(PLANES)
