"""`match_template` against scikit-image's, and against its definition where that one is inexact."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from skimage import data as photographs
from skimage import feature

import pyfic
from plain_search import template_scores
from search_cases import IMAGES, instruction_sets, make_image

MODES = ["constant", "edge", "reflect", "symmetric", "wrap", "mean", "linear_ramp", "maximum"]


@st.composite
def shapes(draw):
    """Return an image's shape and a template's."""
    small = draw(st.lists(st.integers(1, 8), min_size=2, max_size=3))
    return tuple(side + draw(st.integers(0, 25 // len(small))) for side in small), tuple(small)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    shapes(),
    st.sampled_from(["u1", "i1", "u2", "i4", "i8", "f2", "f4", "f8", "?"]),
    st.booleans(),
    st.sampled_from(MODES),
    st.sampled_from([0, 0.5, (3, 90)]),
)
def test_it_agrees_with_scikit_image(both, dtype, pad_input, mode, constant):
    rng = np.random.default_rng(0)
    image, template = (rng.integers(0, 2 if dtype == "?" else 120, shape) for shape in both)
    options = pad_input, mode, constant
    ours = pyfic.match_template(image.astype(dtype), template.astype(dtype), *options)
    theirs = feature.match_template(image.astype(dtype), template.astype(float), *options)
    assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
    # In float32, and on flat parts, its own rounding errors are far above ours.
    exact = feature.match_template(image.astype(float), template.astype(float), *options)
    np.testing.assert_allclose(ours[ours != 0], exact[ours != 0], atol=1e-4)
    assert np.abs(exact[ours == 0]).max(initial=0) < 1e-3


@settings(max_examples=200, deadline=None)
@given(
    shapes(),
    st.sampled_from(list(IMAGES)),
    st.sampled_from(
        [
            lambda levels: levels,
            lambda levels: (levels / 255).astype(np.float32),
            lambda levels: 1e7 + levels * 1e-4,
            lambda levels: levels * 1e-3 + 1e8 * (levels > 127),
            lambda levels: levels * 1e-80,
        ]
    ),
    st.sampled_from([None, 0.1, 0.7]),
)
def test_masks_flat_parts_and_faint_detail(both, kind, to_values, density):
    image = to_values(make_image(kind, (both[0][0], np.prod(both[0][1:]))).reshape(both[0]))
    rng = np.random.default_rng(1)
    template = to_values(rng.integers(0, 256, both[1], np.uint8))
    mask = None if density is None else rng.random(both[1]) < density
    if mask is not None and template.dtype.kind == "f":
        template[~mask] = np.nan
    expected = template_scores(image, template, mask)
    np.testing.assert_allclose(
        pyfic.match_template(image, template, mask=mask), expected, atol=1e-3
    )


@pytest.mark.parametrize("name", ["camera", "astronaut"])
def test_a_crop_is_found_on_each_instruction_set(name):
    image = getattr(photographs, name)()[:300, :400]
    template = image[100:133, 250:290]
    expected = feature.match_template(image, template)
    with instruction_sets() as on_each:
        for scores in on_each(pyfic.match_template, image, template).values():
            np.testing.assert_allclose(scores, expected, atol=1e-4)
            assert np.unravel_index(scores.argmax(), scores.shape)[:2] == (100, 250)
    one, three = (pyfic.match_template(image, template, threads=n) for n in (1, 3))
    np.testing.assert_array_equal(one, three)


def test_a_volume_of_many_layers():
    volume = np.random.default_rng(0).normal(size=(45, 30, 50))
    template = volume[20:25, 9:12, 30:36]
    expected = feature.match_template(volume, template)
    np.testing.assert_allclose(pyfic.match_template(volume, template), expected, atol=1e-6)


def test_one_mask_serves_every_channel():
    image, mask = photographs.astronaut()[:40, :50], np.tri(8, 9, dtype=bool)
    expected = template_scores(image, image[5:13, 7:16], np.dstack([mask] * 3))
    scores = pyfic.match_template(image, image[5:13, 7:16], mask=mask)
    np.testing.assert_allclose(scores, expected, atol=1e-6)


GREY = np.eye(8)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((GREY, np.eye(9)), {}, "larger than the image"),
        ((GREY[0], GREY[0]), {}, "image must have two or three"),
        ((GREY[..., None], GREY), {}, "as many dimensions"),
        ((GREY * np.nan, GREY), {}, "image has NaN"),
        ((GREY, GREY + np.inf), {}, "template has NaN"),
        ((GREY, GREY), {"mask": np.ones((2, 2), bool)}, "mask must have the template's shape"),
        ((GREY, GREY), {"mode": "mirror"}, "mirror"),
    ],
)
def test_wrong_arguments_are_named(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        pyfic.match_template(*arguments, **options)
